"""Very deep expressions work. Each case has a process of its own, so that a crash is just a failure."""

import subprocess
import sys

import pytest

PROGRAM = """
import pickle, threading
from acunh import *

x, a, p, E = unknown("x"), constant("a"), boolean("p"), Function("E", 1)

def build():
    t = {start}
    for _ in range({depth}):
        t = {step}
    return t

def main():
    t = build()
    {test}
    del t
    print("done")

threading.stack_size(512 << 10)
threading.Thread(target=main).start()
"""
AS_VALUE = "assert t in {pickle.loads(pickle.dumps(t))} and len(repr(t)) > 1_000_000"
SOLVED = "s = Solver(); s.add(x == t); assert s.check() == Verdict.SAT and s.model()[x] == t"
SCRIPTED = "s = Solver(); s.add(t); assert Session().run(s.to_smt2()) == f'{s.check()}\\n' == 'sat\\n'"


@pytest.mark.parametrize(
    ("start", "step", "depth", "test"),
    [
        ("a", "E(t)", 10**6, AS_VALUE),
        ("a", "h(t) ^ a", 10**6, "assert len(t.summands) == 10**6 + 1"),
        ("a", "t ^ x", 10**6, "assert t == a"),
        ("p", "~t", 10**6, "assert t.kind == 'not'"),
        ("x", "E(t) ^ a", 10**5, "assert t.substitute({x: a}).substitute({a: 0}) != t"),
        ("a", "E(t) ^ a", 10**5, SOLVED),
        ("a", "E(t) ^ h(E(t))", 10**4, SOLVED),
        ("p", "~t | p", 10**5, SCRIPTED),
        ("TERM", "Sort('S', t)", 10**5, "assert pickle.loads(pickle.dumps(t)) == t"),
    ],
    ids=["nested", "horner", "cancelling", "negated", "substituted", "solved", "shared", "script", "sorts"],
)
def test_depth(start, step, depth, test):
    program = PROGRAM.format(start=start, step=step, depth=depth, test=test)
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "done\n", "")
