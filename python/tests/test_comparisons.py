"""A comparison that makes no formula never becomes a quiet verdict."""

import warnings
from dataclasses import dataclass
from unittest.mock import ANY

import pytest

import acunh
import problems
from acunh import And, ComparisonWarning, Solver, Term, Verdict
from problems import E, a, b, p, x, y


@dataclass
class Pair:
    first: Term
    second: Term


def same(these, those):
    return these == those


def run(source):
    names = vars(acunh) | vars(problems) | {"s": Solver(), "Pair": Pair, "same": same}
    exec(source, names)
    return names["s"]


MISMATCHES = [
    "x == [a]", "x != [a]", "x == E", "E == x", "x == p", "p == x", "p == 0", "x == True", "x == 'a'",
    "x == 0.0", "x == TERM", "E == TERM", "x == (a,)", "(x == a) == b",
    "unknowns('x') == a", "unknowns('x') == 0", "0 != constants('a')", "booleans('p') == True",
]  # fmt: skip
USES = [
    "s.add({})", "s.add([p, {}])", "s.add({}, name='n')", "s.check({})", "s.value({})", "And(p, {})",
    "Not({})", "If({}, a, b)", "Implies({}, p)", "p & ({})", "({}) | p", "~({})", "s.add(({0}) | ({0}))",
    "x ^ ({})", "E({})", "s.add(p == ({}))", "s.add(({}) == False)", "s.add(({}) & True)",
]  # fmt: skip


@pytest.mark.parametrize("comparison", MISMATCHES)
def test_a_mismatch_is_no_formula(comparison):
    for use in USES:
        with pytest.raises(TypeError):
            run(use.format(comparison))
    with pytest.raises(TypeError, match=r"comparing a \w+ with a \w+ makes no formula"):
        run(f"s.add({comparison})")


def test_a_comparison_with_none_is_a_bool_that_warns_as_a_formula():
    assert (x == None) is False  # noqa: E711
    assert (x != None) is True  # noqa: E711
    for use in ("s.add(x == None)", "s.check(x != None)", "s.add(p & (x == None))"):
        with pytest.warns(acunh.ComparisonWarning):
            run(use)


def test_a_mismatch_is_a_truth_value():
    assert x in ["x", None, x]
    assert [None, p, E, x].index(x) == 3
    assert [x == other for other in (None, E)] == [False, False]
    assert sum(x != other for other in (None, E)) == 2
    assert repr(x == "x") == "False"
    assert x == ANY


@pytest.mark.parametrize(
    "source",
    [
        "s.add([x, y] == [a, b])", "s.add([x, y] != [a, b])", "s.add((a, y) == (a, b))", "s.add(x in [a, b])",
        "s.add(not x == a)", "s.check([x] == [a])", "s.add(p, False, [x] == [a])", "s.add(Or(p, [x] == [a]))",
        "s.add(p | ([x] == [a]))", "s.add(all(u == v for u, v in [(x, a)]))", "s.add(same([x], [a]))",
        "s.add(Pair(x, y) == Pair(a, b))", "s.add([u] == [a] for u in (x, y))",
        "c = [x] == [a]\ns.add(y == b)\ns.add(c)", "s.add(unknowns('x y') == constants('a b'))",
        "s.add(x == a or x == b)", "s.add(x == a and y == b)", "s.add(x == y == a)",
        "s.check(\n    x != a\n    and y != b\n)",
    ],
)  # fmt: skip
def test_a_truth_value_taken_by_python_warns(source):
    with pytest.warns(ComparisonWarning) as caught:
        run(source)
    assert [warning.filename for warning in caught] == ["<string>"]


@pytest.mark.parametrize(
    "source",
    [
        "s.add(False)", "s.add(True, And(False))", "if x != a: s.add(False)", "x in [a]\ns.add(False)",
        "s.add([x, y] == [x, y ^ 0])", "s.add(len([x]) == 2)", "s.add(x == a if x != y else p)",
        "s.add(u != v for u in (x, y) for v in (x, y) if u != v)", "if x != a and y != b: s.add(x == a)",
        "t = x != a and y != b\ns.add(p)", "x in [a]\ns.check()\ns.add(s.depth > 0)",
        "s.check(p)\nm = s.model()\nx in [a]\nrepr(m), p.substitute(m), s.add(p != m[p])",
    ],
)  # fmt: skip
def test_a_truth_value_that_is_meant_does_not(source):
    assert [x, y] != [a, b]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run(source)
    assert caught == []


def test_false_can_be_asserted():
    assert run("s.add(False)").check() == Verdict.UNSAT
    assert run("s.add(True)").check(And(True)) == Verdict.SAT
