"""Measures what a small query costs from Python, as a ratio to the same query in a script.

A query opens a scope, asserts one random asymmetric equation, checks it and closes the scope. The Python side
builds its terms anew each time, and the script declares its names once. Times are CPU time.
Run this on a release build.
"""

import random
import statistics
import time
from collections.abc import Callable
from typing import TypeAlias

from acunh import Function, Session, Solver, Term, asym, constants, unknowns

QUERIES = 5000
ROUNDS = 15
UNKNOWNS, CONSTANTS = ["x", "y", "z"], ["a", "b", "c"]

Side: TypeAlias = tuple[str, str, str | None]
"""Two summands, and maybe the argument of a third, f(...)."""
Equations: TypeAlias = list[tuple[Side, Side]]


def random_side(rng: random.Random) -> Side:
    first, second = rng.sample(UNKNOWNS + CONSTANTS, 2)
    return first, second, rng.choice(UNKNOWNS + CONSTANTS) if rng.random() < 0.5 else None


def as_script(equations: Equations) -> str:
    def text(first: str, second: str, hashed: str | None) -> str:
        return f"(+ {first} {second} (f {hashed}))" if hashed else f"(+ {first} {second})"

    lines = ["(declare-fun f (Term) Term)"]
    lines += [f"(declare-var {name} Term)" for name in UNKNOWNS]
    lines += [f"(declare-free {name} Term)" for name in CONSTANTS]
    for left, right in equations:
        lines.append(f"(push 1) (assert (asym= {text(*left)} {text(*right)})) (check-sat) (pop 1)")
    return "\n".join(lines)


def from_python(equations: Equations) -> list[str]:
    leaves = dict(zip(UNKNOWNS + CONSTANTS, unknowns(UNKNOWNS) + constants(CONSTANTS), strict=True))
    f = Function("f", 1)

    def term(first: str, second: str, hashed: str | None) -> Term:
        pair = leaves[first] ^ leaves[second]
        return pair ^ f(leaves[hashed]) if hashed else pair

    solver, verdicts = Solver(), []
    for left, right in equations:
        with solver.scope():
            solver.add(asym(term(*left), term(*right)))
            verdicts.append(solver.check().value)
    return verdicts


def timed(run: Callable[[], list[str]]) -> tuple[float, list[str]]:
    start = time.process_time()
    verdicts = run()
    return time.process_time() - start, verdicts


def main() -> None:
    rng = random.Random(0)
    equations = [(random_side(rng), random_side(rng)) for _ in range(QUERIES)]
    script = as_script(equations)
    rounds = []
    for _ in range(ROUNDS):
        script_time, expected = timed(lambda: Session().run(script).split())
        python_time, verdicts = timed(lambda: from_python(equations))
        if verdicts != expected:
            raise SystemExit("Python and the script disagree")
        rounds.append((script_time, python_time, python_time / script_time))
    script_times, python_times, ratios = zip(*rounds, strict=True)
    for name, times in (("script", script_times), ("Python", python_times)):
        print(f"{name}: {1e6 * statistics.median(times) / QUERIES:.1f} µs a query")
    print(f"ratio: {statistics.median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}")


if __name__ == "__main__":
    main()
