"""Unifiers, ground solutions, variants, counts and the solution automaton."""

import math
import pickle
from itertools import islice
from xml.etree import ElementTree

import pytest

from acunh import (
    TERM,
    Function,
    If,
    Solver,
    Sort,
    Stopped,
    TooLargeError,
    UnsupportedError,
    Verdict,
    asym,
    constant,
    h,
    in_span,
    occurs,
    unknown,
    variable,
    xor,
)
from problems import NOT_FINITARY, E, a, b, c, p, solver_of, x, y


def test_an_endless_list_is_lazy():
    solver = solver_of(NOT_FINITARY)
    first = list(islice(solver.unifiers(), 20))
    assert first[:2] == [{x: b, y: h(b)}, {x: b ^ h(b), y: h(b, 2)}]
    assert len(set(first)) == 20
    assert all((h(x) ^ b == x ^ y).substitute(unifier) for unifier in first)
    assert pickle.loads(pickle.dumps(first)) == first
    assert solver.count_unifiers() == math.inf


def test_the_two_orders():
    solver = solver_of(x ^ y == a)
    counts = [len(list(solver.unifiers(modulo))) for modulo in ("ACUNh", "ACh")]
    assert counts == [solver.count_unifiers(), solver.count_unifiers("ACh")]
    assert 1 == counts[0] < counts[1]
    assert solver_of(a == b).count_unifiers() == 0


def test_a_count_of_any_size():
    equations = (asym(a ^ b, unknown(f"x{i}") ^ unknown(f"y{i}")) for i in range(100))
    assert solver_of(*equations).count_unifiers() == 2**100


def test_a_list_is_not_touched_by_later_changes():
    solver = solver_of(NOT_FINITARY)
    expected = list(islice(solver.unifiers(), 3))
    solver.push()
    unifiers = solver.unifiers()
    found = [next(unifiers)]
    solver.add(x == y, a == b)
    assert solver.check() == Verdict.UNSAT
    found.append(next(unifiers))
    solver.reset()
    del solver
    assert [*found, next(unifiers)] == expected


def test_a_list_depends_on_declarations_and_not_on_earlier_queries():
    solver = solver_of(x != 0)
    solver.declare(a)
    assert solver.check(y == c) == Verdict.SAT
    solutions = list(islice(solver.solutions(), 3))
    assert {repr(solution) for solution in solutions} == {"{x: a}", "{x: @0}", "{x: a ^ @0}"}


def test_a_list_that_was_cut_short_never_looks_complete():
    unifiers = solver_of(NOT_FINITARY).unifiers()
    unifiers.interrupt()
    for _ in range(2):
        with pytest.raises(Stopped, match="interrupted") as stop:
            list(unifiers)
    assert pickle.loads(pickle.dumps(stop.value)).reason == "interrupted"
    with pytest.raises(Stopped, match="time limit"):
        list(solver_of(NOT_FINITARY, timeout=0.05).unifiers())


def test_variants():
    variants = list(Solver().variants(x ^ c))
    assert sorted(repr(term) for [term], _ in variants) == ["0", "@0", "c", "c ^ @0"]
    assert all(it.terms == ((x ^ c).substitute(it.substitution),) for it in variants)
    assert pickle.loads(pickle.dumps(variants)) == variants
    assert [it.terms for it in solver_of(x == c).variants(x ^ c, h(x))] == [(0, h(c))]


def test_listings_with_sorts_and_rules():
    key, solver = Sort("Key"), Solver()
    enc, dec = Function("enc", [key, TERM]), Function("dec", [key, TERM])
    k, m, secret = variable("k", key), variable("m"), unknown("secret", key)
    solver.add_rule(dec(k, enc(k, m)), m)
    assert sorted(repr(it.terms) for it in solver.variants(dec(secret, x))) == ["(@0,)", "(dec(@0:Key, @1),)"]
    solver.add(dec(secret, x) == a)
    [unifier] = solver.unifiers()
    assert unifier[x] == enc(unifier[secret], a)
    assert [parameter.sort for parameter in unifier.parameters] == [key]


def test_listings_with_choices():
    solver = solver_of(in_span(x, [a, b]), (y == If(p, x, c)) | (y == 0), x != 0, x != a ^ b)
    found = {(unifier[x], unifier[y]) for unifier in solver.unifiers()}
    assert found == {(s, t) for s in (a, b) for t in (s, c, 0)}
    assert list(next(solver.unifiers())) == [x, y]


def test_what_cannot_be_listed():
    with pytest.raises(UnsupportedError, match="no variants"):
        Solver().variants(If(occurs(a, x), a, b))
    with pytest.raises(UnsupportedError, match="assertion 2"):
        solver_of(x != b, occurs(a, x)).unifiers()
    with pytest.raises(UnsupportedError, match="free function symbol"):
        solver_of(x == E(a)).solutions()


def test_the_automaton_shows_in_a_notebook():
    automaton = solver_of(NOT_FINITARY).solution_automaton()
    assert ElementTree.fromstring(automaton._repr_svg_()).tag.endswith("svg")
    assert automaton.to_svg() == automaton._repr_svg_()
    assert "x ↦ b" in automaton.to_dot()
    with pytest.raises(TooLargeError):
        solver_of(x == xor(constant(f"c{i}") for i in range(100))).solution_automaton()
