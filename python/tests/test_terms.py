"""Expressions as values: equality, printing, pickling, coming apart, and refusing nonsense."""

import copy
import pickle
import random
import subprocess
import sys

import pytest

import acunh
import problems
from acunh import (
    TERM,
    ZERO,
    And,
    Function,
    If,
    Sort,
    Term,
    TooLargeError,
    Verdict,
    asym,
    constant,
    h,
    in_span,
    unknown,
    xor,
)
from acunh._native import from_table
from problems import E, a, b, f, g, p, q, random_formula, random_term, solver_of, x, y


def test_equality_is_that_of_normal_forms():
    assert h(x ^ a) ^ h(a) == h(x)
    assert h(h(x)) == h(x, 2) != h(x)
    assert x ^ x == 0 == h(0)
    assert sum([x, a, x]) == xor(a) == xor([a, b, b]) == 0 ^ a
    assert g(a, b ^ 0) == g(b, a)
    assert f(a, b) != f(b, a)
    assert unknown("x") == x != constant("x")
    assert unknown("x", Sort("Key")) != x
    assert len({x ^ a, a ^ x, x ^ x, 0}) == 2
    assert x not in (None, "x", p, E)


def test_normal_forms_agree_with_the_solver():
    rng, equal = random.Random(0), 0
    for _ in range(500):
        s, t = (random_term(rng, rng.randrange(3)) for _ in range(2))
        is_identity = solver_of(s != t).check() == Verdict.UNSAT
        assert bool(s == t) == is_identity == (hash(s) == hash(t))
        equal += is_identity
    assert equal > 10


def test_what_prints_or_pickles_reads_back():
    rng, names = random.Random(1), vars(acunh) | vars(problems)
    for _ in range(200):
        term, formula = random_term(rng), random_formula(rng, 1)
        assert eval(repr(term), names) == term
        assert xor(h(atom, power) for power, atom in term.summands) == term
        assert (
            pickle.loads(pickle.dumps([term, formula])) == [term, formula] == copy.deepcopy([term, formula])
        )


def test_printing():
    assert repr(b ^ h(x, 2) ^ E(a ^ a) ^ x) == "x ^ h(x, 2) ^ b ^ E(0)"
    assert str((x != a) | in_span(x, [a, b])) == "Or(x != a, in_span(x, [a, b]))"
    assert str((p ^ q) == (If(p, x, 0) == y)) == "(p ^ q) == (If(p, x, 0) == y)"


def test_shared_subterms_print_once():
    term = a
    for _ in range(200):
        term = f(term, term)
    assert " where #0 = f(" in repr(term)
    assert len(repr(term)) < 50_000


def test_another_process_has_the_same_hash_and_order():
    term = xor(E(constant(f"c{i}")) for i in range(20))
    code = "import pickle, sys; t = pickle.load(sys.stdin.buffer); print(hash(t), t)"
    run = subprocess.run([sys.executable, "-c", code], input=pickle.dumps(term), capture_output=True)
    assert run.stdout.decode() == f"{hash(term)} {term}\n"


def test_coming_apart():
    term = f(x ^ 0, h(a) ^ b)
    assert (term.kind, term.name, term.function, term.sort) == ("application", None, f, TERM)
    assert term.arguments == (x, h(a) ^ b)
    assert term.subexpressions() == [x, a, h(a), b, h(a) ^ b, term]
    assert (x.kind, x.name, x.arguments, x.function, ZERO.summands) == ("unknown", "x", (), None, ())
    assert (asym(x, a).kind, asym(x, a).arguments) == ("asym", (x, a))
    msg = Sort("Msg", sums=True)
    key = Sort("Key", msg)
    assert (key.parents, key.sums, msg.parents, msg.sums) == ((msg,), False, (TERM,), True)
    enc = Function("enc", [key, msg], msg)
    assert (enc.name, enc.domain, enc.sort, enc.commutative) == ("enc", (key, msg), msg, False)
    assert pickle.loads(pickle.dumps([enc, key, TERM, g])) == [enc, key, TERM, g]


def test_substitution_is_simultaneous():
    assert f(x, h(y) ^ a).substitute({x: y, y: x ^ b}) == f(y, h(x) ^ h(b) ^ a)
    assert (p & (E(x) == a)).substitute({p: True, E(x): 0}) == And(True, ZERO == a)  # noqa: SIM300


@pytest.mark.parametrize(
    "source",
    [
        "x ^ 1", "x == 1", "x ^ p", "p & x", "x ^ 'a'", "~x", "E(a, b)", "E()", "E(p)", "E(E)", "h(p)",
        "h(x, 1.5)", "asym(x, p)", "If(p, x, q)", "If(x, a, b)", "in_span(x, a)", "And(x)", "unknown(1)",
        "unknown('x', E)", "Sort('S', x)", "Function('f', [a])", "Function('f', 'ab')", "bool(p)",
        "(x == a) | p or q", "Term()", "object.__new__(Term)", "type('T', (Expression,), {})()",
        "object.__new__(type('T', (Expression,), {}))", "x.substitute({x: p})", "x.substitute([x])",
        "Term.__xor__(p, x)", "bool(Verdict.SAT)",
    ],
)  # fmt: skip
def test_wrong_types_are_refused(source):
    with pytest.raises(TypeError):
        eval(source, vars(acunh) | vars(problems))


@pytest.mark.parametrize(
    "source",
    [
        "unknown('')", "unknown('@0')", "unknown('a|b')", "unknown('a\\n')", "h(x, -1)", "Function('f', 0)",
        "Function('f', -1)", "Function('f', 10**30)", "Function('f', 3, commutative=True)",
        "x.substitute({h(x): a})", "Solver(timeout=-1)", "Solver(homomorphism='+')",
        "Solver().unifiers('AC')",
    ],
)  # fmt: skip
def test_wrong_values_are_refused(source):
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        eval(source, vars(acunh) | vars(problems))


@pytest.mark.parametrize("row", [("sum", None, 0, [0]), ("if", None, 0, []), ("frob", None, 0, [])])
def test_a_damaged_pickle_is_refused(row):
    with pytest.raises((TypeError, ValueError)):
        from_table([row])


def test_terms_are_immutable():
    with pytest.raises(AttributeError):
        x.name = "y"
    assert isinstance(x, Term)


def test_sizes_are_limited():
    with pytest.raises(TooLargeError):
        h(h(x, 1 << 20))
    dense = xor(constant(f"c{i}") for i in range(1000))
    for k in range(20):
        dense ^= h(dense, 1 << k)
    with pytest.raises(TooLargeError):
        hash(dense)
