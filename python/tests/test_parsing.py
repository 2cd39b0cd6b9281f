"""Terms, formulas and solvers from strings."""

import random

import pytest

from acunh import (
    TERM,
    Function,
    ParseError,
    RuleError,
    Session,
    Solver,
    Sort,
    Verdict,
    asym,
    constant,
    h,
    in_span,
    parse_formula,
    parse_term,
    unknown,
    unknowns,
)
from manual import ROOT
from problems import E, a, b, f, g, p, random_formula, solver_of, x, y


def test_terms_and_formulas():
    assert parse_term("(+ ((_ h 2) x) (E a) 0) ; a comment", x, a, E) == h(x, 2) ^ E(a)
    assert parse_term("(let ((t (g b a))) (f t t))", [f(a, b), g]) == f(g(a, b), g(a, b))
    assert parse_formula("(and p (in-span x a b))", p, x, a, b) == p & in_span(x, [a, b])
    key = unknown("Key", Sort("Key"))
    assert parse_term("(as Key Key)", key) == key


@pytest.mark.parametrize(
    ("text", "symbols", "message"),
    [
        ("(+ x\n  nonce)", [x], "2:3: nonce is not declared"),
        ("(E x x)", [x, E], "1:2: E takes 1 argument"),
        ("(= x x)", [x], "expected a term, found a formula"),
        ("x", [x, constant("x")], "x would have two meanings"),
        ("(h x)", [x, Function("h", 1)], "h would have two meanings"),
        *[
            (text, [x], "one term|expected|parenthes")
            for text in ("", "x x", "(h x", "x)", "x)) (get-value (x")
        ],
    ],
)
def test_a_mistake_in_a_term(text, symbols, message):
    with pytest.raises(ParseError, match=message):
        parse_term(text, symbols)


def test_a_script_adds_what_is_in_force_at_its_end():
    script = """
        (set-option :unheard-of true) (declare-subsort Msg Term :sums) (declare-subsort Key Msg)
        (declare-fun enc (Key Term) Term) (declare-fun dec (Key Term) Term) (declare-free key Key)
        (declare-rule ((k Key) (m Term)) (dec k (enc k m)) m)
        (declare-var x Term) (declare-var idle Term) (declare-free a Term)
        (define-fun opens ((t Term)) Bool (= (dec key t) a))
        (assert (! (opens x) :named opened)) (get-model)
        (push) (assert false) (check-sat) (pop) (exit) (assert false)
    """
    solver, key = solver_of(y == b), Sort("Key", Sort("Msg", sums=True))
    assert solver.from_string(script) is solver
    assert solver.check() == Verdict.SAT
    assert solver.model() == {
        y: b,
        x: Function("enc", [key, TERM])(constant("key", key), a),
        unknown("idle"): 0,
    }
    assert (solver.check(x == a), solver.unsat_core()) == (Verdict.UNSAT, ["opened", x == a])


def test_a_one_liner():
    big_x, big_y = unknowns("X Y")
    assert Solver().from_string("h(X) + b =| X + Y").assertions() == [asym(h(big_x) ^ b, big_x ^ big_y)]


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("(assert false)\n(assert nonce)", ParseError, "2:9: nonce is not declared"),
        ("(assert false) (asert true)", ParseError, "1:1[67]: "),
        ("(assert false) (declare-sort S 1)", ParseError, "1:16: this command is not supported"),
        ("(assert false", ParseError, "1:1: "),
        ("X = a +", ParseError, "1:8: expected a term"),
        (
            "(declare-fun E (Term) Term) (declare-rule ((v Term)) (E (E v)) v) (assert false)",
            RuleError,
            "head",
        ),
    ],
)
def test_a_mistake_in_a_problem_adds_nothing(text, error, message):
    solver = solver_of(x == E(a))
    with pytest.raises(error, match=message):
        solver.from_string(text)
    assert (solver.assertions(), solver.check()) == ([x == E(a)], Verdict.SAT)


def test_printed_problems_read_back_to_equivalent_ones():
    rng = random.Random(3)
    for _ in range(100):
        formula = random_formula(rng, 1)
        [copy] = Solver().from_string(solver_of(formula).to_smt2()).assertions()
        assert Solver().check(formula != copy) == Verdict.UNSAT


@pytest.mark.parametrize("folder", ["paper", "published"])
def test_scripts_keep_their_verdicts(folder):
    scripts = sorted((ROOT / "tests/scripts" / folder).glob("*.smt2"))
    assert scripts
    for path in scripts:
        text = path.read_text(encoding="utf-8").partition("(check-sat")[0]
        verdict = Session().run(text + "(check-sat)").split()[-1]
        assert str(Solver().from_string(text).check()) == verdict, path.name
