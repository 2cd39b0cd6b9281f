"""Symbols and problems that several tests use."""

from itertools import combinations, pairwise

from acunh import (
    And,
    Function,
    If,
    Implies,
    Not,
    Or,
    Solver,
    asym,
    boolean,
    booleans,
    constants,
    distinct,
    h,
    in_span,
    irreducible,
    occurs,
    unknowns,
)

x, y, z = unknowns("x y z")
a, b, c = constants("a b c")
p, q = booleans("p q")
E = Function("E", 1)
f = Function("f", 2)
g = Function("g", 2, commutative=True)
NOT_FINITARY = asym(h(x) ^ b, x ^ y)


def solver_of(*formulas, **options):
    solver = Solver(**options)
    solver.add(formulas)
    return solver


def pigeonhole(holes=20):
    """Unsatisfiable, and with 20 holes beyond any patience."""
    places = [[boolean(f"p{pigeon}_{hole}") for hole in range(holes)] for pigeon in range(holes + 1)]
    clashes = (s & t for one, other in combinations(places, 2) for s, t in zip(one, other, strict=True))
    return And(map(Or, places)) & ~Or(clashes)


def chain(length):
    """Each unknown holds the one before, so the values are quadratic in all unless they are shared."""
    links = unknowns(f"x{place}" for place in range(length + 1))
    return [links[0] == b, *(later == E(earlier) ^ a for earlier, later in pairwise(links))]


def dense(length):
    """The value of yk is one polynomial to the solver, and as a term it has 2^k summands."""
    links = unknowns(f"y{place}" for place in range(length + 1))
    return [links[0] == a, *(links[k + 1] == links[k] ^ h(links[k], 1 << k) for k in range(length))]


def random_term(rng, depth=3):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice([x, y, a, b, a ^ a])
    s, t = random_term(rng, depth - 1), random_term(rng, depth - 1)
    return rng.choice([s ^ t, s ^ t, h(s) ^ t, h(s, rng.randrange(3)), E(s), g(s, t)])


def random_formula(rng, depth=2):
    if depth == 0:
        s, t, u = (random_term(rng, 2) for _ in range(3))
        atoms = [s == t, s != t, asym(s, t), irreducible(s), distinct(s, t, u), occurs(a, s)]
        return rng.choice([*atoms, in_span(s, [t, u]), If(q, s, t) == u, p, And(), Or(), distinct(s)])
    s, t, u = (random_formula(rng, depth - 1) for _ in range(3))
    return rng.choice([s & t, s | t, s ^ t, s == t, Not(s), Implies(s, t), If(s, t, u)])
