"""The attacker: deducible, public functions, the kinds of h, and derivations."""

import pickle

import pytest

from acunh import (
    TERM,
    Function,
    If,
    Implies,
    ParseError,
    RuleError,
    Session,
    Solver,
    Sort,
    StateError,
    Step,
    TooLargeError,
    UnsupportedError,
    Verdict,
    boolean,
    constant,
    constants,
    deducible,
    distinct,
    h,
    parse_formula,
    unknown,
    variables,
    xor,
)

a, b, key = constants("a b key")
x, p = unknown("x"), boolean("p")
k, m = variables("k m")
enc, dec = Function("enc", 2, public=True), Function("dec", 2, public=True)
QUESTIONS = [deducible(a, [a ^ b, b]), deducible(h(a), [a]), deducible(a, [h(a) ^ a])]
ANSWERS = {
    "private": ["sat", "unsat", "unsat"],
    "public": ["sat", "sat", "unsat"],
    "divisible": ["sat", "sat", "sat"],
}


def answers(solver):
    return [str(solver.check(question)) for question in QUESTIONS]


def replay(derivation):
    made = []
    for kind, premises, number, symbol in derivation.steps:
        parts = [made[premise] for premise in premises]
        match kind:
            case "known":
                made.append(derivation.known[number])
            case "sum":
                made.append(xor(parts))
            case "h":
                made.append(h(parts[0], number))
            case "application":
                made.append(symbol(*parts))
    return made[-1]


@pytest.mark.parametrize("kind", ANSWERS)
def test_the_kind_of_h_survives_every_copy(kind):
    made = Solver(homomorphism="double", homomorphism_kind=kind)
    read = Solver().from_string(made.to_smt2())
    for solver in (made, read):
        for copy in (solver, pickle.loads(pickle.dumps(solver))):
            with pytest.raises(UnsupportedError):
                copy.add(x == a, ~QUESTIONS[0])
            assert (copy.homomorphism_kind, answers(copy)) == (kind, ANSWERS[kind])
    made, read = pickle.loads(pickle.dumps((made, read)))
    made.reset()
    read.reset()
    assert (made.homomorphism_kind, read.homomorphism_kind) == (kind, "public")


def test_the_kind_of_h_ends_with_its_scope_and_never_changes_an_assertion():
    s = Solver()
    with s.scope():
        assert answers(s.from_string("(declare-homomorphism h :private)")) == ANSWERS["private"]
        with pytest.raises(StateError, match="only once"):
            s.from_string("(declare-homomorphism h :divisible)")
    assert answers(s) == ANSWERS["public"]
    s.add(QUESTIONS[1])
    with pytest.raises(StateError, match="before deducible is asserted"):
        s.from_string("(declare-homomorphism h :private)")
    with pytest.raises(ValueError, match="divisible"):
        Solver(homomorphism_kind="secret")


def test_public_functions_print_parse_and_pickle():
    Key = Sort("Key")
    mix = Function("mix", [Key, Key], TERM, commutative=True, public=True)
    first, second = constant("first", Key), constant("second", Key)
    assert mix.public
    assert mix != Function("mix", [Key, Key], TERM, commutative=True)
    goal = deducible(mix(first, second), [second, first])
    assert repr(deducible(a, [b])) == "deducible(a, [b])"
    assert pickle.loads(pickle.dumps(goal)) == goal
    assert parse_formula("(deducible (mix second first) second first)", goal) == goal
    s = Solver()
    s.add(goal, Function("deducible", 1)(a) != b)
    assert Session().run(s.to_smt2()) == "sat\n"
    assert Solver().from_string(s.to_smt2() + "(get-derivation a b)").assertions()[0] == goal


def test_a_derivation_replays():
    s = Solver()
    s.add_rule(dec(k, enc(k, m)), m)
    known = [enc(h(key) ^ b, a), key, b]
    assert s.check(deducible(a, known)) == Verdict.SAT
    derivation = s.derivation(a, known)
    assert derivation.show(["box", "key", "b"]) == "dec(h(key) ^ b, box)"
    assert s.value(replay(derivation)) == a
    assert pickle.loads(pickle.dumps(derivation)) == derivation
    assert s.derivation(a, known[:2]) is None
    assert s.value(~deducible(a, known[:2]))


def test_division_and_parameters_are_steps():
    s = Solver(homomorphism_kind="divisible")
    s.add(deducible(x), distinct(x, 0))
    assert s.check() == Verdict.SAT
    assert s.derivation(x).steps == (Step("parameter", (), 0, s.value(x)),)
    derivation = s.derivation(a, [h(a, 70) ^ a])
    assert derivation.steps == (Step("known", (), 0, None), Step("divide", (0,), 2**70 + 1, None))
    assert repr(derivation) == "(a ^ h(a, 70)) / (h**70 + 1)"
    assert repr(s.derivation(0)) == "0"


def test_a_derivation_shares_its_steps():
    term = a
    for _ in range(200):
        term = enc(term, term)
    s = Solver()
    assert s.check() == Verdict.SAT
    derivation = s.derivation(term, [a])
    assert len(derivation.steps) == 201
    assert len(repr(derivation)) < 20_000
    assert replay(derivation) == term


@pytest.mark.parametrize("deny", [lambda d: ~d, lambda d: d ^ p, lambda d: d == p, lambda d: Implies(d, p),
                                  lambda d: If(d, p, p), lambda d: If(d, a, b) == x])  # fmt: skip
def test_deducible_cannot_be_asked_to_fail(deny):
    for use in (Solver().add, Solver().check):
        with pytest.raises(UnsupportedError, match="cannot be asked to fail"):
            use(deny(deducible(x, [a])))


def test_deducible_has_no_list_and_no_picture():
    s = Solver()
    s.add(x != a, deducible(x, [a]))
    for query in (s.unifiers, s.count_unifiers, s.solutions, s.variants, s.solution_automaton):
        with pytest.raises(UnsupportedError, match="assertion 2 uses deducible"):
            query()


def test_a_refused_picture_names_its_cause():
    s = Solver()
    s.add(p)
    with pytest.raises(UnsupportedError, match="it uses a Boolean unknown"):
        s.solution_automaton()
    s = Solver()
    s.add(xor(unknown(f"x{number}") for number in range(40)) == a)
    with pytest.raises(TooLargeError, match=r"too large to read: (?!a picture holds at most \d+ states,)"):
        s.solution_automaton()


def test_a_public_rule_may_not_build():
    s = Solver()
    with s.scope():
        s.add(deducible(a, [b]))
        with pytest.raises(RuleError, match="public symbol dec"):
            s.add_rule(dec(k, m), k ^ m)
    s.add_rule(dec(k, m), k ^ m)
    assert s.check() == Verdict.SAT
    for use in (s.add, s.check, s.value, lambda _: s.derivation(a, [b])):
        with pytest.raises(RuleError, match="public symbol dec"):
            use(deducible(a, [b]))
    with pytest.raises(ParseError, match="1:22: only a symbol with arguments"):
        Solver().from_string("(declare-free c Term :public)")
