"""Stored pickles load, and new ones keep the sharing of what they hold."""

import pickle
from pathlib import Path

import pytest

from acunh import (
    TERM,
    ZERO,
    And,
    Function,
    If,
    Implies,
    Or,
    ScriptError,
    Solver,
    Sort,
    Stopped,
    Verdict,
    asym,
    constant,
    distinct,
    h,
    in_span,
    irreducible,
    occurs,
    unknown,
    variable,
)
from acunh.forgery import Attack, Packet, Query
from problems import E, a, b, chain, f, g, p, q, solver_of, x, y

MSG = Sort("Msg", sums=True)
KEY = Sort("Key", MSG)
k, v, enc = unknown("k", KEY), variable("v"), Function("enc", [KEY, MSG], MSG)
EXPRESSIONS = [
    *(TERM, KEY, enc, g, ZERO, v, h(x, 3) ^ g(b, a) ^ f(a, y), enc(k, constant("m", MSG)), If(p, x, a)),
    *(x != a, asym(x, a), distinct(x, y, a), irreducible(x), occurs(a, x), in_span(x, [a, b])),
    *(And(p, q), Or(), p ^ q, p == q, Implies(p, q), If(p, q, p)),
]
ATTACK = Attack((Query((a,), Packet(None, (b,), E(a))),), Packet(a, (b,), h(b)))


@pytest.fixture(scope="module", params=["protocol-2", "protocol-5"])
def stored(request):
    """Each file was written by release 572eb01."""
    return pickle.loads(Path(__file__).with_name("pickles").joinpath(f"{request.param}.pickle").read_bytes())


def test_stored_expressions(stored):
    assert stored["expressions"] == EXPRESSIONS
    assert stored["printed"] == [repr(it) for it in EXPRESSIONS]
    assert stored["keys"][a ^ x] == 1


def test_stored_answers(stored):
    model, unifier, variant = stored["model"], stored["unifier"], stored["variant"]
    assert repr(model) == "{x: h(a), p: True, k: @0:Key}"
    assert (model[p], [it.sort for it in model.parameters]) == (True, [KEY])
    assert unifier == {x: E(unifier[y]), y: unifier.parameters[0]}
    assert (variant.terms, variant.substitution) == ((a ^ b,), {x: b})
    assert pickle.loads(pickle.dumps(stored["model"])) == model
    assert (stored["verdict"], stored["attack"]) == (Verdict.UNSAT, ATTACK)
    stop, failure = stored["errors"]
    assert (type(stop), stop.reason, type(failure), failure.output) == (
        Stopped,
        "timeout",
        ScriptError,
        "sat",
    )


def test_a_stored_solver(stored):
    solver = stored["solver"]
    assert (solver.timeout, solver.memory_limit, solver.depth) == (60, 1 << 40, 1)
    assert "(declare-homomorphism crc)" in solver.to_smt2()
    assert (solver.check(), solver.unsat_core()) == (Verdict.UNSAT, ["inverse"])
    solver.pop()
    assert (solver.check(), solver.model()) == (Verdict.SAT, {y: 0, x: E(a)})


def test_a_model_keeps_its_truth_values():
    solver = solver_of(p, ~q, x == a)
    assert solver.check() == Verdict.SAT
    copy = pickle.loads(pickle.dumps(solver.model()))
    assert (type(copy), repr(copy)) == (type(solver.model()), "{p: True, q: False, x: a}")
    assert copy[p] is True


def test_a_model_and_a_solver_pickle_in_linear_size():
    solver = solver_of(*chain(1000))
    assert solver.check() == Verdict.SAT
    model, ground = solver.model(), Solver()
    ground.add(name == value for name, value in model.items())
    assert max(len(pickle.dumps(model)), len(pickle.dumps(ground))) < 200_000
    assert pickle.loads(pickle.dumps(model)) == model
    assert pickle.loads(pickle.dumps(ground)).assertions() == ground.assertions()
