"""The sweep, and its two examples."""

import subprocess
import sys

import pytest

from acunh import Stopped
from acunh.games import find_attack, sweep
from acunh.games.gallery import EXHIBITS
from manual import ROOT


def example(name, *arguments):
    command = [sys.executable, ROOT / "python/examples" / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def test_results_come_in_order_and_a_limit_takes_the_place_of_one():
    def judge(timeout):
        return EXHIBITS["OCB2: forgery"].attack(timeout=timeout)

    stop, attack = sweep(judge, iter([1e-9, None]), processes=2, progress=False)
    assert isinstance(stop, Stopped)
    assert attack.replay()


def test_an_error_ends_the_sweep():
    with pytest.raises(ValueError, match="no goal"):
        sweep(find_attack, [lambda g: None], processes=1, progress=False)


def test_the_hash_functions_get_the_published_counts():
    run = example("pgv.py")
    assert run.stdout.endswith("12 have no collision, and 20 none when iterated\n")
    assert "64/64" in run.stderr


def test_the_small_modes_are_classified():
    first, *rows = example("modes.py", "3").stdout.splitlines()
    counts = {row.split(", such as")[0].split(maxsplit=1)[1]: int(row.split()[0]) for row in rows}
    assert first == f"{sum(counts.values())} modes"
    assert counts == {
        "forgeable": 110,
        "cannot be decrypted": 9,
        "left open, as its decryption divides": 4,
        "distinguishable, with no forgery": 3,
    }
