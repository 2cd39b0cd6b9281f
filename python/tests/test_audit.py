"""The audit. Each one here is bounded by size and not by time."""

import math
from dataclasses import replace

import pytest

from acunh.games import BLOCK, Aead, Mac, Query, StandardGame, audit, find_attack
from acunh.games._audit import _Planner
from acunh.games.gallery import aead, chaining, macs, tweakable


def bounded(scheme, size, **options):
    return audit(scheme, timeout=None, max_size=size, **options)


def sizes(report):
    assert all(finding.is_replayed for finding in report if finding.attack)
    return {finding.goal: finding.size for finding in report}


def test_it_finds_the_smallest_attacks_on_ocb2():
    goals = ["forgery", "secret recovery", "universal forgery", "plaintext recovery"]
    report = bounded(replace(aead.OCB2, has_data=False, lengths=[1, 2]), 12, goals=goals)
    assert list(sizes(report).values()) == [5, 5, 12, 11]
    assert all(finding.ruled_out == finding.size - 1 for finding in report)
    assert "ATTACK of size 5: seal 2; target 1" in str(report)
    assert report._repr_html_().count("<details>") == 4


@pytest.mark.parametrize("scheme", [aead.GCM, macs.CMAC, tweakable.XEX])
def test_it_finds_nothing_on_a_sound_scheme(scheme):
    report = bounded(scheme, 6)
    assert report.attacks == []
    assert {finding.ruled_out for finding in report} == {6}
    assert "none up to size 6" in str(report)


def test_gcm_needs_its_format_and_fresh_nonces():
    report = bounded(aead.GCM, 4, goals="plaintext recovery", nonces=["random", "chosen", "repeated"])
    assert [finding.size for finding in report] == [None, None, 4]
    assert report["plaintext recovery", "repeated"].is_replayed
    assert bounded(replace(aead.GCM, nonce=BLOCK), 5, goals="plaintext recovery").attacks


def test_a_random_iv_differs_from_a_chosen_one():
    def run(g, nonce, data, blocks, seals):
        out = chaining.cbc(g, nonce, blocks, seals)
        return out, macs.CMAC.tag(g, [g.function("F")(nonce), *(out if seals else blocks)])

    scheme = aead.both_ways(run, has_data=False)
    report = bounded(scheme, 4, goals="distinguishing", nonces=["random", "chosen"])
    assert [finding.size for finding in report] == [None, 4]


def test_associated_data_is_searched():
    finding = bounded(aead.IFEED, 7, goals="forgery")["forgery"]
    assert finding.is_replayed
    assert any(query.data for query in finding.attack.game._shapes)


def test_a_decryption_oracle_can_be_withheld():
    for scheme in (tweakable.XEX_UNSHIFTED, aead.OCB2):
        assert bounded(scheme, 5, goals="secret recovery").attacks
        assert not bounded(scheme, 5, goals="secret recovery", decryption=False).attacks


def test_a_secret_constant_is_a_goal_by_itself():
    leaky = Mac(lambda g, message: g.h(g.secret("K")) ^ message[0], lengths=[1])
    assert sizes(bounded(leaky, 4)) == {
        "forgery": 4,
        "universal forgery": 4,
        "secret recovery": 2,
        "distinguishing": 4,
    }


@pytest.mark.parametrize("nonces", ["random", "chosen", "repeated"])
@pytest.mark.parametrize("goal", ["universal forgery", "plaintext recovery", "secret recovery"])
@pytest.mark.parametrize("scheme", [aead.OCB2, chaining.WEP, chaining.IGE_CONSTANT])
def test_no_game_that_is_skipped_can_be_won(scheme, goal, nonces):
    scheme = replace(scheme, secrets=lambda g, nonce: [0])
    planner = _Planner(scheme, nonces, True)
    games = [game for size in range(7) for game in planner.games(goal, size)]
    assert games
    skipped = [game for game in games if not planner.may_be_won(game, math.inf)]
    assert [game for game in skipped if find_attack(game, scheme.h, shorten=False)] == []


def test_a_message_may_be_empty():
    def run(g, nonce, data, blocks, seals):
        out = [block ^ g.function("F", 2)(nonce, place) for place, block in enumerate(blocks)]
        return out, macs.chain(g.function("E"), [nonce, *(out if seals else blocks)])

    report = bounded(aead.both_ways(run, has_data=False, lengths=[0, 1]), 3)
    assert sizes(report) == {
        "forgery": 3,
        "universal forgery": None,
        "plaintext recovery": None,
        "distinguishing": None,
    }


def test_nothing_is_ruled_out_without_time():
    report = audit(aead.OCB2, timeout=1e-9)
    assert {finding.ruled_out for finding in report} == {0}
    assert "not decided at any size" in str(report)


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: audit(aead.OCB2.seal), TypeError, "expected an Aead"),
        (lambda: audit(aead.OCB2, timeout=None), ValueError, "never end"),
        (lambda: audit(aead.OCB2, timeout=-1), ValueError, "seconds"),
        (lambda: audit(aead.OCB2, nonces="fresh"), ValueError, "'random', 'chosen', 'repeated'"),
        (lambda: audit(aead.OCB2, goals=[]), ValueError, "at least one goal"),
        (lambda: audit(aead.OCB2, goals="forge"), ValueError, "a goal is one of"),
        (lambda: audit(macs.CMAC, goals="plaintext recovery"), ValueError, "does not apply"),
        (lambda: audit(Aead(aead.OCB2.seal, aead.OCB2F.open)), ValueError, "gives another message"),
        (
            lambda: audit(Aead(lambda g, n, a, m: (m, 0), lambda g, n, a, c, t: (c, 1))),
            ValueError,
            "another tag",
        ),
        (lambda: audit(Aead(lambda g, n, a, m: m, aead.OCB2.open)), TypeError, "seal must return a pair"),
        (lambda: audit(Mac(lambda g, message: message)), TypeError, "result of tag must be a block"),
        (lambda: StandardGame(macs.CMAC, "forgery", [Query(1, 1)]), ValueError, "no associated data"),
        (lambda: StandardGame(tweakable.XEX, "forgery", [2]), ValueError, "no message of 2 blocks"),
        (lambda: bounded(macs.CMAC, 2)["plaintext recovery"], KeyError, "rows"),
    ],
)
def test_a_mistake_is_an_error(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt()
