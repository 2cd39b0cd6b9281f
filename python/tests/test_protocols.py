"""Protocols: the order of steps, the two kinds of claim, the replay and the chart."""

import pickle
import re
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import pytest

from acunh import Session, Stopped, constant
from acunh.games import find_trace, protocol_to_script
from acunh.games.gallery import EXHIBITS
from manual import ROOT

NSL_XOR = EXHIBITS["Needham-Schroeder-Lowe with XOR"]


def is_broken(protocol):
    trace = find_trace(protocol)
    assert Session().run(protocol_to_script(protocol)) == ("unsat\n" if trace is None else "sat\n")
    assert trace is None or trace.replay()
    return trace is not None


@pytest.mark.parametrize("has_start", [False, True])
def test_two_roles_cannot_wait_for_each_other(has_start):
    def protocol(p):
        one, other, x, y = p.role("one"), p.role("other"), p.secret("x"), p.secret("y")
        one.receive(x)
        one.send(y)
        other.receive(y)
        other.send(x)
        other.claim_secret(x)
        if has_start:
            p.role("third").send(x)

    assert is_broken(protocol) == has_start


@pytest.mark.parametrize("signals_first", [False, True])
def test_a_signal_after_the_message_can_be_held_back(signals_first):
    def protocol(p):
        sender, receiver, token = p.role("sender"), p.role("receiver"), p.secret("token")
        calls = [partial(sender.running, "sent"), partial(sender.send, token)]
        for call in calls if signals_first else reversed(calls):
            call()
        receiver.receive(token)
        receiver.commit("sent")

    assert is_broken(protocol) != signals_first


@pytest.mark.parametrize("leaks", [False, True])
def test_a_shared_key_opens_what_it_encrypts(leaks):
    def protocol(p):
        role, key, secret = p.role("A"), p.secret("K"), p.secret("S")
        role.claim_secret(secret)
        role.send(p.encrypt(key, p.sign(p.agent("A"), secret), 0), key if leaks else 0)

    assert is_broken(protocol) == leaks


def test_a_trace_has_only_the_steps_that_it_needs():
    def protocol(p):
        for name in "ABC":
            p.role(name).send(p.secret(name.lower()))
        p.role("owner").claim_secret(p.secret("b"))

    assert (
        str(find_trace(protocol))
        == "B → attacker  m1 = b\nowner         claims that b is secret, but it is m1"
    )


def test_a_replay_can_fail():
    trace = pickle.loads(pickle.dumps(NSL_XOR.attack()))
    assert trace.replay()
    assert not replace(trace, _schedule=trace._schedule[::-1]).replay()
    assert not replace(trace, _schedule=trace._schedule[:-1]).replay()
    for recipe in (constant("Nb"), constant("m3")):
        assert not replace(trace, _recipes={**trace._recipes, trace._claim: recipe}).replay()


def test_the_chart_is_that_of_the_manual():
    svg = NSL_XOR.attack()._repr_svg_()
    texts = [node.text for node in ElementTree.fromstring(svg) if node.tag.endswith("text")]
    assert {"A", "B", "attacker", "m1 = {Na, A}pk(I)", "claims that Nb is secret"} <= set(texts)
    assert len(re.findall("v8z", svg)) == 6
    assert svg == (ROOT / "docs/nsl-xor.svg").read_text(encoding="utf-8")


def test_a_search_that_is_cut_short_is_not_called_secure():
    with pytest.raises(Stopped):
        NSL_XOR.attack(timeout=1e-9)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        (lambda p, a: a.send(a.unknown("x")), "before its role has received it"),
        (lambda p, a: p.role("B").receive(a.unknown("x")), "another role's unknown"),
        (lambda p, a: p.reveal("x", a.unknown("x")), "from the start"),
        (lambda p, a: (a.unknown("x"), a.unknown("x")), "two unknowns"),
        (lambda p, a: (a.receive((x := a.unknown("x")) ^ a.unknown("y")), a.send(x)), "does not determine"),
        (lambda p, a: (a.require((x := a.unknown("x")) != 0), a.send(x)), "does not determine"),
        (lambda p, a: p.role("A"), "two roles"),
        (lambda p, a: a.commit("key"), "there is none"),
        (lambda p, a: (a.running("key", 0), a.commit("key")), "numbers of their data"),
        (lambda p, a: a.send(), "at least one part"),
        (lambda p, a: p.function("pk"), "another name"),
    ],
)
def test_a_mistake_is_an_error_and_no_verdict(rest, words):
    def protocol(p):
        role = p.role("A")
        role.claim_secret(p.secret("K"))
        rest(p, role)

    with pytest.raises(ValueError, match=words):
        find_trace(protocol)


def test_a_protocol_needs_a_claim():
    with pytest.raises(ValueError, match="no goal"):
        find_trace(lambda p: p.role("A").send(0))
