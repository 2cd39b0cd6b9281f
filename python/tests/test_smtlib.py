"""Running SMT-LIB text, and printing text that reads back."""

import pickle
import random

import pytest

from acunh import Function, If, ScriptError, Session, Solver, Sort, boolean, constant, h, unknown, variable
from manual import ROOT
from problems import NOT_FINITARY, a, f, p, random_formula, solver_of, x


def test_a_session_runs_an_example():
    answers = Session().run((ROOT / "examples/ocb2.smt2").read_text()).splitlines()
    assert (answers[0], answers[-1]) == ("sat", "unsat")


def test_a_session_keeps_its_state_and_settings():
    session = Session(pretty=True)
    assert session.run(solver_of(NOT_FINITARY).to_smt2()) == "sat\n"
    assert "y ↦ h(b)" in session.run("(get-model)")
    assert session.solution_automaton().to_dot() == solver_of(NOT_FINITARY).solution_automaton().to_dot()


def test_a_failed_command_raises():
    with pytest.raises(ScriptError, match="<script>:1:9: nonce is not declared") as failure:
        Session().run("(assert nonce) (check-sat)")
    assert pickle.loads(pickle.dumps(failure.value)).output.endswith("\nsat\n")


def test_the_printed_script():
    solver = Solver()
    solver.add(NOT_FINITARY, name="the paper")
    assert solver.to_smt2().splitlines() == [
        "(declare-var x Term)",
        "(declare-free b Term)",
        "(declare-var y Term)",
        "(assert (! (asym= (+ (h x) b) (+ x y)) :named |the paper|))",
        "(check-sat)",
    ]


def test_random_problems_read_back():
    rng, verdicts = random.Random(2), []
    for _ in range(100):
        solver = solver_of(random_formula(rng), random_formula(rng))
        verdicts.append(f"{solver.check()}\n")
        assert Session().run(solver.to_smt2()) == verdicts[-1]
    assert set(verdicts) == {"sat\n", "unsat\n"}


@pytest.mark.parametrize(
    "name", ["x", "x!1", "t!", "h", "and", "Term", "Bool", "Int", "let", "0", "a b", "é", "."]
)
def test_any_name_reads_back(name):
    terms = [unknown(name), constant(name), constant("x"), Function(name, 1)(a), unknown(name, Sort(name))]
    solver = solver_of(boolean(name), terms[0] == h(terms[1]) ^ terms[2] ^ terms[3] ^ terms[4])
    solver.add(terms[0] != terms[1], name=name)
    assert Session().run(solver.to_smt2()) == "sat\n"


def test_sorts_rules_and_sharing_read_back():
    key = Sort("Key", Sort("Msg", sums=True))
    mix, top = Function("mix", [key, key], key), Function("top", 1)
    v = variable("v", key)
    pattern, big, choice = v, constant("k", key), p
    for _ in range(7):
        pattern = mix(pattern, pattern)
    for _ in range(56):
        big, choice = mix(big, big), If(choice, choice, x == a)
    solver = Solver(homomorphism="crc")
    solver.add_rule(top(pattern), v)
    solver.add(top(big) == h(x) ^ top(big), f(big, big) != a, choice)
    script = solver.to_smt2()
    assert len(script) < 20_000
    assert Session().run(script + "(check-sat-assuming ((distinct x 0)))") == "sat\nunsat\n"
