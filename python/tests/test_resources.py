"""Limits, alarms, forks, and what an idle solver holds. A generous deadline turns a hang into a failure."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from acunh import Session, Solver, Stopped, Verdict, unknown
from problems import E, a, b, chain, dense, pigeonhole, solver_of, x

PATIENCE = 60
PRELUDE = f"""
import os, signal, sys, time
from acunh import *
from problems import *

def with_z3(**options):
    solver = solver_of(pigeonhole(7), **options)
    assert solver.check() == Verdict.UNSAT and solver.statistics()["z3-checks"] > 0
    return solver

def in_child(work):
    if os.fork() == 0:
        signal.alarm({PATIENCE})
        work()
        sys.exit(7)
    assert os.waitstatus_to_exitcode(os.wait()[1]) == 7

def memout():
    solver = solver_of(pigeonhole(), memory_limit=1)
    assert (solver.check(), solver.reason_unknown()) == (Verdict.UNKNOWN, "memout")

def await_one_thread():
    deadline = time.monotonic() + {PATIENCE}
    while len(os.listdir("/proc/self/task")) > 1:
        assert time.monotonic() < deadline
        time.sleep(0.01)

def megabytes():
    return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE") >> 20
"""
needs_proc = pytest.mark.skipif(not os.path.exists("/proc/self/task"), reason="it counts threads in /proc")


def run_alone(program):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", PRELUDE + program]
    run = subprocess.run(
        command, cwd=Path(__file__).parent, capture_output=True, text=True, timeout=3 * PATIENCE
    )
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize(
    "before",
    ["kept = with_z3()", "with_z3()", "kept = solver_of(pigeonhole(), timeout=0.3); kept.check()"],
    ids=["idle", "dropped", "timed out"],
)
def test_a_forked_child_ends_and_keeps_its_limits(before):
    run_alone(f"""
{before}
in_child(lambda: None)
{before}
in_child(lambda: (globals().pop("kept", None), memout(), with_z3()))
""")


def test_a_forked_child_can_use_the_solver_of_its_parent():
    run_alone("""
solver, formula = Solver(), pigeonhole(7)
def refute():
    assert solver.check(p | formula, ~p) == Verdict.UNSAT
    assert solver.check(formula) == Verdict.UNSAT and solver.statistics()["z3-checks"] > 0
refute()
in_child(refute)
refute()
""")


@needs_proc
def test_idle_solvers_give_up_their_z3_and_get_it_back():
    run_alone("""
with_z3()
await_one_thread()
before = megabytes()
solvers, session = [with_z3() for _ in range(8)], Session()
assert session.run(solvers[0].to_smt2()) == "unsat\\n"
await_one_thread()
assert megabytes() - before < 8 * 4, megabytes() - before

solver = solver_of(p | pigeonhole(7))
for _ in range(2):
    assert solver.check(~p) == Verdict.UNSAT and solver.statistics()["z3-checks"] > 0
    await_one_thread()
    assert solver.check() == Verdict.SAT and solver.model()[p]
""")


@pytest.fixture
def alarm():
    """Calls a handler every 50 ms."""

    def start(handler):
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)

    earlier, deadline = signal.getsignal(signal.SIGALRM), time.monotonic() + PATIENCE / 2
    yield start
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, earlier)
    assert time.monotonic() < deadline, "the query ran on to its timeout"


def ring(number, frame):
    signal.setitimer(signal.ITIMER_REAL, 0)
    raise TimeoutError


@pytest.mark.parametrize("query", ["check", "count_unifiers", "unifiers", "script"])
def test_a_handler_that_raises_ends_a_query(alarm, query):
    solver = solver_of(pigeonhole(), timeout=PATIENCE)
    script = solver.to_smt2()
    others = {
        "unifiers": lambda: list(solver.unifiers()),
        "script": lambda: Session(timeout=PATIENCE).run(script),
    }
    with pytest.raises(TimeoutError):  # noqa: PT012
        alarm(ring)
        (others.get(query) or getattr(solver, query))()
    solver.reset()
    assert solver.check(x == a) == Verdict.SAT


def test_handlers_run_during_a_query_and_may_use_other_solvers(alarm):
    solver, verdicts = solver_of(pigeonhole(), timeout=PATIENCE), []

    def tick(number, frame):
        verdicts.append(Solver().check(x == a))
        if len(verdicts) >= 5:
            solver.interrupt()

    alarm(tick)
    assert (solver.check(), solver.reason_unknown()) == (Verdict.UNKNOWN, "interrupted")
    assert verdicts[:5] == [Verdict.SAT] * 5


def test_a_limit_of_0_is_none():
    solver = solver_of(pigeonhole(6), timeout=0, memory_limit=0)
    assert (solver.timeout, solver.memory_limit, solver.check()) == (None, None, Verdict.UNSAT)
    assert Session(timeout=0, memory_limit=0).run(solver.to_smt2()) == "unsat\n"
    solver.timeout = 1e-12
    solver.memory_limit = 0
    assert solver.timeout > 0


@needs_proc
def test_the_model_of_a_chain_takes_linear_room():
    run_alone("""
solver = solver_of(*chain(4000), memory_limit=1 << 30)
assert solver.check() == Verdict.SAT
before = megabytes()
model = solver.model()
assert model[unknown("x4000")] == E(model[unknown("x3999")]) ^ a and model.parameters == []
assert len(repr(model)) < 1_000_000 and megabytes() - before < 100
""")


def test_a_unifier_of_a_chain_shares_its_values():
    unifier = next(solver_of(*chain(300)).unifiers())
    assert unifier[unknown("x300")] == E(unifier[unknown("x299")]) ^ a
    assert unifier[unknown("x0")] == b


def test_the_time_limit_covers_the_building_of_a_value():
    solver, last = solver_of(*dense(20)), unknown("y20")
    assert solver.check() == Verdict.SAT
    solver.timeout = 0.02
    for read in (solver.model, lambda: solver.value(last), lambda: next(solver.unifiers())):
        with pytest.raises(Stopped, match="time limit"):
            read()
    solver.timeout = None
    assert len(solver.value(unknown("y10")).summands) == 1024


@needs_proc
def test_the_memory_limit_covers_the_building_of_a_value():
    run_alone("""
solver, limit = solver_of(*dense(20)), megabytes() + 60
solver.memory_limit = limit << 20
assert solver.check() == Verdict.SAT
try:
    solver.model()
except Stopped as stop:
    assert stop.reason == "memout"
else:
    sys.exit("the model passed the limit")
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) >> 10
assert peak <= 1.2 * limit, (peak, limit)
assert len(solver.value(unknown("y10")).summands) == 1024
""")
