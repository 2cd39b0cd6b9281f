"""Each attack of the gallery is found and works with AES, and fails on its sibling, which has none."""

import subprocess
import sys

import pytest

from acunh.games import StandardGame, audit
from acunh.games.gallery import EXHIBITS
from manual import ROOT


@pytest.mark.parametrize("title", EXHIBITS)
def test_an_exhibit(title):
    exhibit = EXHIBITS[title]
    attack = exhibit.attack()
    assert all(attack.replay(seed=seed) for seed in range(3))
    assert not attack.replay(exhibit.sound, seed=0)
    assert exhibit.attack(sound=True) is None


SIBLINGS = {
    id(exhibit.sound.scheme): pytest.param(exhibit.sound.scheme, id=exhibit.sibling)
    for exhibit in EXHIBITS.values()
    if isinstance(exhibit.sound, StandardGame)
}


@pytest.mark.parametrize("scheme", SIBLINGS.values())
def test_a_sibling_withstands_every_small_game(scheme):
    assert audit(scheme, timeout=None, max_size=6).attacks == []


def test_the_page_has_each_exhibit_beside_its_sibling():
    page = (ROOT / "docs/gallery.md").read_text(encoding="utf-8")
    rows = {tuple(line[2:].split(" | ")[:2]) for line in page.splitlines() if line.startswith("| ")}
    assert {(it.title, it.sibling) for it in EXHIBITS.values()} - rows == set()
    assert f"{len(EXHIBITS)} attacks" in page


def test_the_gallery_runs_as_a_program():
    command = [sys.executable, "-m", "acunh.games.gallery", "WEP"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output.startswith("WEP\n\nchoose ")
    assert output.endswith("It works with AES. The sibling (a MAC for the CRC) has no attack.\n\n")
