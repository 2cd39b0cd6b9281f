"""Checks, models, cores, scopes, sorts and rules."""

import pickle
import random

import pytest

from acunh import (
    TERM,
    ZERO,
    Function,
    If,
    RuleError,
    Solver,
    Sort,
    SortError,
    StateError,
    UnsupportedError,
    Verdict,
    constant,
    constants,
    h,
    in_span,
    irreducible,
    occurs,
    unknown,
    variables,
    xor,
)
from problems import NOT_FINITARY, E, a, b, c, f, g, p, pigeonhole, q, random_formula, solver_of, x, y

KEY = Sort("Key")


def test_a_model_is_a_mapping_that_outlives_its_solver():
    solver = solver_of(NOT_FINITARY, p, ~q)
    assert solver.check() == Verdict.SAT
    model = solver.model()
    del solver
    assert model == {x: b, y: h(b), p: True, q: False} == pickle.loads(pickle.dumps(model))
    assert repr(model) == "{x: b, y: h(b), p: True, q: False}"
    assert a not in model


def test_values_and_recipes():
    solver = solver_of(in_span(x, [a, b, E(c)]), h(x) == h(a) ^ h(E(c)))
    assert solver.check() == Verdict.SAT
    assert solver.value(f(x ^ a, 0)) == f(E(c), 0)
    assert solver.value(occurs(c, x)) is True
    assert solver.recipe(x, [a, b, E(c)]) == [a, E(c)]
    assert solver.recipe(0, [a]) == []
    assert solver.recipe(x, [a, b]) is None


def test_models_satisfy_random_formulas():
    rng, solver, verdicts = random.Random(0), Solver(), set()
    for _ in range(100):
        formula = random_formula(rng)
        with solver.scope():
            solver.add(formula)
            verdicts.add(verdict := solver.check())
            if verdict == Verdict.SAT:
                model = solver.model()
                assert solver.value(formula)
                fresh = {it: constant(f"new{number}") for number, it in enumerate(model.parameters)}
                for name, value in model.items():
                    solver.add(name == (value if isinstance(value, bool) else value.substitute(fresh)))
                assert solver.check() == Verdict.SAT
    assert verdicts == {Verdict.SAT, Verdict.UNSAT}


@pytest.mark.parametrize("name", ["h", "+", "0", "let", "_", "as", "?t0", "a b", "(", "é", "x", "Term"])
def test_any_name_comes_back_in_a_value(name):
    term = h(constant(name, Sort(name)), 3) ^ constant(name)
    for _ in range(60):
        term = h(Function(name, 2)(term, term))
    solver = solver_of(x == term)
    assert solver.check() == Verdict.SAT
    assert solver.model() == {x: term}


def test_cores():
    solver = solver_of(x != c)
    solver.add(x == y, y == a, name="first")
    solver.add(p, name="idle")
    assert solver.check(q, x == b) == Verdict.UNSAT
    assert solver.unsat_core() == ["first", x == b]


def test_scopes_take_back_assertions_and_keep_terms():
    solver = solver_of(x != a)
    with pytest.raises(KeyError), solver.scope():  # noqa: PT012
        inner = E(y) == x
        solver.add(inner, x == a)
        solver.push()
        assert (solver.depth, solver.check()) == (2, Verdict.UNSAT)
        raise KeyError
    assert (solver.depth, solver.assertions()) == (0, [x != a])
    assert solver.check() == Verdict.SAT
    assert list(solver.model()) == [x]
    assert solver.check(inner) == Verdict.SAT
    solver.reset()
    assert solver.check(x == a) == Verdict.SAT


def test_asking_at_the_wrong_time():
    solver = solver_of(x == a)
    for ask in (solver.model, solver.unsat_core, solver.pop, lambda: solver.value(x)):
        with pytest.raises(StateError):
            ask()
    solver.push()
    with pytest.raises(StateError):
        solver.pop(2)
    assert (solver.depth, solver.check()) == (1, Verdict.SAT)
    with pytest.raises(StateError, match="Key"):
        solver.value(constant("k", KEY))
    assert solver.value(x) == a


@pytest.mark.parametrize(
    ("formula", "error"),
    [
        (Function("enc", [KEY])(a) == x, SortError),
        (variables("v")[0] == x, RuleError),
        (occurs(y, x), UnsupportedError),
        (irreducible(If(p, a, b)), UnsupportedError),
        (y, TypeError),
        ("y", TypeError),
    ],
)
def test_a_failed_add_asserts_nothing(formula, error):
    solver = solver_of(x == a)
    solver.push()
    with pytest.raises(error):
        solver.add(x == y, x == b, formula)
    assert (solver.depth, solver.assertions(), solver.check()) == (1, [x == a], Verdict.SAT)
    assert solver.model() == {x: a}


def test_sorts():
    block = Sort("Block", sums=True)
    k, m = unknown("k", KEY), unknown("m", block)
    solver = solver_of(m == xor(constants("m1 m2", block)), k != a)
    assert solver.check() == Verdict.SAT
    assert (repr(solver.model()[k]), solver.model()[k].sort) == ("@0:Key", KEY)
    with pytest.raises(UnsupportedError, match="parameter"):
        solver.add(k != solver.model()[k])
    assert solver.check(k == ZERO) == Verdict.UNSAT
    solver.reset()
    assert solver.check(k == m) == Verdict.UNSAT
    solver.declare(Sort("Name", KEY, block))
    assert solver.check(k == m) == Verdict.SAT


def test_rules_last_for_their_scope():
    first, (s, t), solver = Function("first", [TERM]), variables("s t"), Solver()
    with solver.scope():
        solver.add_rule(first(f(s, t)), s)
        assert solver.check(first(x) == a) == Verdict.SAT
        assert solver.value(x).function == f
        with pytest.raises(RuleError, match="confluent"):
            solver.add_rule(first(f(s, t)), t)
        with pytest.raises(RuleError, match="left side"):
            solver.add_rule(first(s ^ t), s)
        assert solver.check(first(f(a, b)) == a) == Verdict.SAT
    assert solver.check(first(x) == a) == Verdict.UNSAT


def test_commutative_symbols():
    solver = solver_of(g(x, y) == g(a, b), x != a)
    assert solver.check() == Verdict.SAT
    assert solver.model() == {x: b, y: a}


def test_the_homomorphism_can_be_renamed():
    hashed = Function("h", 1)
    solver = solver_of(x == h(a) ^ hashed(h(a, 2)), homomorphism="crc")
    assert solver.check() == Verdict.SAT
    assert solver.model()[x] == h(a) ^ hashed(h(a, 2))
    assert "(+ (crc a) (h ((_ crc 2) a)))" in solver.to_smt2()


@pytest.mark.parametrize(
    ("limit", "size", "reason"), [("timeout", 0.05, "timeout"), ("memory_limit", 1, "memout")]
)
def test_limits(limit, size, reason):
    solver = Solver(**{limit: size})
    assert getattr(solver, limit) == size
    assert (solver.check(pigeonhole()), solver.reason_unknown()) == (Verdict.UNKNOWN, reason)
    setattr(solver, limit, None)
    assert (solver.check(pigeonhole(3)), solver.reason_unknown()) == (Verdict.UNSAT, None)
    assert sum(solver.statistics().values()) > 0


def test_a_solver_pickles_with_its_scopes():
    solver, [s] = Solver(timeout=60, homomorphism="crc"), variables("s")
    solver.declare(y)
    solver.add_rule(E(E(s)), s)
    solver.add(E(x) == a, name="inverse")
    solver.push()
    solver.add(x == b)
    copy = pickle.loads(pickle.dumps(solver))
    assert (copy.to_smt2(), copy.timeout) == (solver.to_smt2(), 60)
    assert (copy.check(), copy.unsat_core()) == (Verdict.UNSAT, ["inverse"])
    copy.pop()
    assert (copy.check(), copy.model()) == (Verdict.SAT, {y: 0, x: E(a)})
