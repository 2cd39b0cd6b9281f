"""What `find_forgery` lets the attacker do, and what it takes for a mistake."""

import warnings

import pytest

from acunh import Function, constant, h, unknown
from acunh.forgery import MultiplierWarning, find_forgery

E, F, K = Function("E", 1), Function("F", 1), constant("K")


def xcbc(nonce, message):
    state = 0
    for block in message[:-1]:
        state = E(state ^ block)
    return message, E(state ^ message[-1] ^ K)


def wep(nonce, message):
    return [message[0] ^ E(nonce)], h(message[0]) ^ F(nonce)


def test_a_forgery_may_decrypt_through_the_inverse_cipher():
    def mode(nonce, message):
        state, blocks = F(nonce), []
        for block in message:
            output = E(block ^ state)
            blocks.append(h(state) ^ output)
            state = output
        return blocks, F(state)

    attack = find_forgery(mode, [2], 2, h="doubling")
    first, second = (
        new ^ old for new, old in zip(attack.forgery.blocks, attack.queries[0].answer.blocks, strict=True)
    )
    assert first != 0
    assert (second, attack.forgery.tag) == (h(first), constant("T1"))


def test_a_constant_can_be_secret():
    assert find_forgery(xcbc, [1], 2) is not None
    assert find_forgery(xcbc, [1], 2, secret=[K]) is None
    with pytest.raises(ValueError, match="no constant of the mode"):
        find_forgery(xcbc, [1], 2, secret=[constant("k")])


def test_a_function_can_be_public():
    H = Function("H", 1, public=True)
    assert find_forgery(lambda nonce, message: (message, H(message[0])), [], 1).forgery.tag == H(0)
    assert find_forgery(lambda nonce, message: (message, E(message[0])), [], 1) is None


def test_a_verdict_that_rests_on_an_unstated_h_has_a_warning():
    with pytest.warns(MultiplierWarning):
        assert find_forgery(wep, [1], 1) is None
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert find_forgery(wep, [1], 1, h="linear") is not None
        assert find_forgery(wep, [1], 1, h="secret") is None
        assert find_forgery(wep, [1], 1, doublings=0) is None
    with pytest.raises(ValueError, match="either h"):
        find_forgery(wep, [1], 1, h="linear", doublings=1)


def test_a_division_has_a_symbol_in_the_recipe():
    def mode(nonce, message):
        return message, h(K, 2 - len(message))

    tag = find_forgery(mode, [1], 2, h="doubling", secret=[K]).forgery.tag
    assert str(tag) == "divide_by_2(T1)"


def test_a_block_that_only_has_to_differ_is_a():
    assert find_forgery(lambda nonce, message: (message, 0), [1], 1).forgery.blocks == (constant("a"),)


@pytest.mark.parametrize(
    ("mode", "error", "words"),
    [
        (lambda nonce, message: (message, E(unknown("key"))), ValueError, "the unknown key"),
        (lambda nonce, message: E(message[0]), TypeError, "must return a pair"),
        (lambda nonce, message: (nonce, message, 0), TypeError, "must return a pair"),
        (lambda nonce, message: (message[0], 0), TypeError, "first result must be a list"),
        (lambda nonce, message: (message, message), TypeError, "the tag of what the mode sends"),
        (lambda nonce, message: ([0, message], 0), TypeError, "block 2 of what the mode sends"),
    ],
)
def test_a_faulty_mode_is_an_error(mode, error, words):
    with pytest.raises(error, match=words):
        find_forgery(mode, [1], 1)
