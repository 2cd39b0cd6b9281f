"""The tutorial's modes and attacks, against the real constructions."""

import pickle
import random
from functools import reduce
from operator import xor

import pytest

import real_modes
from acunh import Function, Stopped, constant, constants, h
from acunh.forgery import find_forgery
from manual import ROOT, run_examples

REAL = {
    "cbc_mac": real_modes.CbcMac,
    "cmac": real_modes.Cmac,
    "pmac": real_modes.Pmac,
    "ocb2": real_modes.Ocb2,
    "ocb2f": real_modes.Ocb2f,
    "gcm": real_modes.Gcm,
}


@pytest.fixture(scope="module")
def tutorial():
    return run_examples(ROOT / "docs/forgeries.md")


def public_blocks(rng):
    blocks = {"len": 128, "a": rng.getrandbits(128)}
    blocks |= {f"ctr{i}": i for i in range(9)} | {f"len{i}": 128 * i for i in range(9)}
    return blocks | {nonce: rng.getrandbits(96) << 32 for nonce in ("N", "N1", "N2", "N3")}


def evaluate(term, blocks, multiply, encipher=None):
    def summand(power, atom):
        if atom.function is None:
            block = blocks[atom.name]
        else:
            block = encipher(evaluate(atom.arguments[0], blocks, multiply, encipher))
        return reduce(lambda block, _: multiply(block), range(power), block)

    return reduce(xor, (summand(*part) for part in term.summands), 0)


def replay(attack, real, rng):
    """Whether the real mode accepts the forgery. The attacker can double, and has no access to the key."""
    known, seen = public_blocks(rng), []

    def made(recipe):
        return None if recipe is None else evaluate(recipe, known, real_modes.double)

    for query in attack.queries:
        nonce = made(query.answer.nonce)
        blocks, tag = real.seal(nonce, [made(recipe) for recipe in query.message])
        seen.append((nonce, blocks, tag))
        for name, block in zip([*query.answer.blocks, query.answer.tag], [*blocks, tag], strict=True):
            if name.kind == "constant":
                known.setdefault(name.name, block)
            assert made(name) == block
    forgery = made(attack.forgery.nonce), list(map(made, attack.forgery.blocks)), made(attack.forgery.tag)
    assert forgery not in seen
    return real.accepts(*forgery)


def test_the_real_ocb2_gives_its_test_vector():
    """From draft-krovetz-ocb-00."""
    counting = bytes(range(16))
    [block] = real_modes.to_blocks(counting)
    sealed = real_modes.Ocb2(counting).seal(block, [block])
    assert sealed == ([0x52E48F5D19FE2D9869F0C4A4B3D2BE57], 0xF7EE49AE7AA5B5E6645DB6B3966136F9)


@pytest.mark.parametrize("name", REAL)
@pytest.mark.parametrize("length", [1, 2, 5])
def test_each_model_computes_what_the_real_mode_does(tutorial, name, length):
    rng = random.Random(length)
    real, message = REAL[name](rng.randbytes(16)), {f"m{i}": rng.getrandbits(128) for i in range(length)}
    known = public_blocks(rng) | message
    blocks, tag = tutorial[name](constant("N"), constants(message))
    *blocks, tag = (evaluate(term, known, real.multiply, real.encipher) for term in [*blocks, tag])
    assert (blocks, tag) == real.seal(known["N"], list(message.values()))
    assert real.accepts(known["N"], blocks, tag)
    assert not real.accepts(known["N"], blocks, tag ^ 1)


@pytest.mark.parametrize("seed", range(5))
def test_each_attack_of_the_table_works_with_aes(tutorial, seed):
    rng = random.Random(seed)
    found = {name: attack for name, attack in tutorial["attacks"].items() if attack}
    assert list(found) == ["CBC-MAC, two lengths", "OCB2", "GCM, a reused nonce"]
    for name, attack in found.items():
        assert replay(attack, REAL[tutorial["searches"][name][0].__name__](rng.randbytes(16)), rng), name


@pytest.mark.parametrize(
    ("name", "queries", "forged", "options"),
    [
        ("cbc_mac", [2, 3], 5, {}),
        ("ocb2", [1, 4], 3, {"doublings": 1}),
        ("ocb2", [24], 23, {}),
        ("ocb2f", [3, 3], 3, {"reuse_nonce": True}),
        ("gcm", [2, 2, 2], 2, {"reuse_nonce": True}),
    ],
)
def test_larger_attacks_work_too(tutorial, name, queries, forged, options):
    rng, attack = random.Random(0), find_forgery(tutorial[name], queries, forged, **options)
    assert [len(query.message) for query in attack.queries] == queries
    assert len(attack.forgery.blocks) == forged
    assert replay(pickle.loads(pickle.dumps(attack)), REAL[name](rng.randbytes(16)), rng)


@pytest.mark.parametrize(("name", "repair"), [("OCB2", "ocb2f"), ("CBC-MAC, two lengths", "cmac")])
def test_the_repairs_refuse_the_attacks(tutorial, name, repair):
    rng = random.Random(0)
    assert not replay(tutorial["attacks"][name], REAL[repair](rng.randbytes(16)), rng)


def test_doublings_bound_the_attacker():
    def mode(nonce, message):
        return message, h(message[0], 2) ^ Function("E", 1)(0)

    assert find_forgery(mode, [1], 1, doublings=1) is None
    assert find_forgery(mode, [1], 1, doublings=2) is not None


def test_a_search_that_is_cut_short_is_not_called_secure(tutorial):
    with pytest.raises(Stopped) as stop:
        find_forgery(tutorial["gcm"], [4] * 6, 4, timeout=1e-9)
    assert stop.value.reason == "timeout"


def test_a_mode_may_send_the_number_0():
    assert find_forgery(lambda nonce, message: ([0, *message], 0), [1], 1).forgery.tag == 0


def test_bad_bounds_and_names_are_refused(tutorial):
    with pytest.raises(ValueError, match="at least one block"):
        find_forgery(tutorial["cmac"], [0], 1)
    with pytest.raises(ValueError, match="T1"):
        find_forgery(lambda nonce, message: (message, constant("T1") ^ h(message[0])), [1], 1)
