"""Threads, Ctrl-C and processes. A hard query has a timeout only so that a failure is no hang."""

import multiprocessing
import signal
import socket
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager

import pytest

from acunh import BusyError, Session, Stopped, Verdict, h
from problems import NOT_FINITARY, a, pigeonhole, solver_of, x

PATIENCE = 60


@contextmanager
def signal_soon(number=signal.SIGINT):
    """The timer is a Python thread, so it fires only if the GIL is free."""
    timer = threading.Timer(0.2, signal.raise_signal, [number])
    deadline = time.monotonic() + PATIENCE / 2
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        assert time.monotonic() < deadline, "the query ran on to its timeout"


@contextmanager
def handling(number, handler):
    earlier = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, earlier)


@pytest.fixture(autouse=True)
def _as_in_a_terminal():
    """A shell starts a background job with SIGINT ignored."""
    with handling(signal.SIGINT, signal.default_int_handler):
        yield


def interrupted_check():
    solver, hard = solver_of(x == a, timeout=PATIENCE), pigeonhole()
    with pytest.raises(KeyboardInterrupt), signal_soon():
        solver.check(hard)
    return solver.check()


def test_ctrl_c_ends_a_check_and_the_next_one_runs():
    assert interrupted_check() == Verdict.SAT
    assert signal.set_wakeup_fd(-1) == -1


def test_ctrl_c_ends_a_listing_step():
    unifiers = solver_of(pigeonhole(), timeout=PATIENCE).unifiers()
    with pytest.raises(KeyboardInterrupt), signal_soon():
        next(unifiers)
    with pytest.raises(Stopped, match="interrupted"):
        next(unifiers)


def test_ctrl_c_ends_a_whole_script():
    session, script = Session(timeout=PATIENCE), solver_of(pigeonhole()).to_smt2()
    with pytest.raises(KeyboardInterrupt), signal_soon():
        session.run(script + "(reset)")
    assert session.run("(get-info :reason-unknown)") == "(:reason-unknown interrupted)\n"


def test_a_handler_that_does_not_raise_leaves_an_unknown():
    solver = solver_of(pigeonhole(), timeout=PATIENCE)

    def meddle(number, frame):
        with pytest.raises(BusyError):
            solver.push()

    with handling(signal.SIGINT, meddle), signal_soon():
        assert (solver.check(), solver.reason_unknown()) == (Verdict.UNKNOWN, "interrupted")


def test_other_signals_end_nothing_and_reach_an_event_loop():
    solver, (reader, writer) = solver_of(pigeonhole(), timeout=1), socket.socketpair()
    writer.setblocking(False)
    reader.settimeout(PATIENCE)
    with reader, writer, handling(signal.SIGUSR1, lambda *_: None):
        signal.set_wakeup_fd(writer.fileno())
        with signal_soon(signal.SIGUSR1):
            solver.check()
        assert signal.set_wakeup_fd(-1) == writer.fileno()
        assert (solver.reason_unknown(), reader.recv(9)) == ("timeout", bytes([signal.SIGUSR1]))


def interrupt_until_done(target, future):
    while wait([future], timeout=0.02).not_done:
        target.interrupt()


def test_a_second_thread_can_interrupt_but_not_use_a_solver():
    solver = solver_of(pigeonhole(), timeout=PATIENCE)
    with ThreadPoolExecutor() as pool:
        future = pool.submit(solver.check)
        with pytest.raises(BusyError):  # noqa: PT012
            while not future.done():
                solver.assertions()
        interrupt_until_done(solver, future)
    assert (future.result(), solver.reason_unknown()) == (Verdict.UNKNOWN, "interrupted")


def test_a_second_thread_can_interrupt_a_script():
    session = Session(timeout=PATIENCE)
    with ThreadPoolExecutor() as pool:
        future = pool.submit(session.run, solver_of(pigeonhole()).to_smt2())
        interrupt_until_done(session, future)
    assert future.exception().reason == "interrupted"


def test_a_listing_moves_between_threads():
    unifiers = solver_of(NOT_FINITARY).unifiers()
    with ThreadPoolExecutor() as pool:
        assert pool.submit(next, unifiers).result() != next(unifiers)


def model_of(formula):
    solver = solver_of(formula)
    return solver.check(), solver.model()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_sweep_over_processes(method):
    assert solver_of(x == a).check() == Verdict.SAT
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        answers = list(pool.map(model_of, [h(x) == h(a, power + 1) for power in range(8)]))
        assert pool.submit(interrupted_check).result() == Verdict.SAT
    assert answers == [(Verdict.SAT, {x: h(a, power)}) for power in range(8)]
