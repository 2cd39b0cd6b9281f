"""Imports `acunh` and `z3` in the order of the arguments, and has each use its own Z3.

A program and not a test module, since `scripts/check-install` runs it on the wheel too.
"""

import importlib
import sys
from itertools import combinations


def pigeonhole(package, boolean):
    places = [[boolean(f"p{pigeon}_{hole}") for hole in range(5)] for pigeon in range(6)]
    solver = package.Solver()
    solver.add([package.Or(holes) for holes in places])
    for one, other in combinations(places, 2):
        solver.add([package.Not(package.And(s, t)) for s, t in zip(one, other, strict=True)])
    assert str(solver.check()) == "unsat"
    return solver


packages = {name: importlib.import_module(name) for name in sys.argv[1:]}
acunh, z3 = packages["acunh"], packages["z3"]
for _ in range(2):
    assert pigeonhole(acunh, acunh.boolean).statistics()["z3-checks"] > 0
    pigeonhole(z3, z3.Bool)
