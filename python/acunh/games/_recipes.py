"""Recipes: terms over the names of what the attacker has seen, which say how it makes a block."""

from collections.abc import Mapping

from .. import Derivation, Function, Solver, Term, h, xor
from ._notation import atoms, division, size


def recipe(solver: Solver, target: Term, known: Mapping[Term, Term]) -> Term | None:
    """After SAT. `known` maps each name to the term for which it stands."""
    derivation = solver.derivation(target, known.values())
    return None if derivation is None else _written(derivation, list(known))


def short_recipe(solver: Solver, target: Term, known: Mapping[Term, Term]) -> Term | None:
    """A recipe that gets no shorter if one of its names is withheld. It prefers the earlier names."""
    value = solver.value(target)
    if not value.summands:
        return value
    for name, term in known.items():
        if solver.value(term == target):
            return name
    best = recipe(solver, target, known)
    untried = [] if best is None else list(known)
    while best is not None and (used := [name for name in untried if name in set(atoms(best))]):
        untried.remove(used[-1])
        fewer = {name: term for name, term in known.items() if name is not used[-1]}
        other = recipe(solver, target, fewer)
        if other is not None and size(other) <= size(best):
            best, known = other, fewer
    return best


def _written(derivation: Derivation, names: list[Term]) -> Term:
    made: list[Term] = []
    for kind, premises, number, symbol in derivation.steps:
        parts = [made[place] for place in premises]
        if isinstance(symbol, Function):
            made.append(symbol(*parts))
        elif symbol is not None:
            made.append(symbol)
        elif kind == "known":
            made.append(names[number])
        elif kind == "divide":
            made.append(_quotient(parts[0], number))
        else:
            made.append(h(parts[0], number) if kind == "h" else xor(parts))
    return made[-1]


def _quotient(dividend: Term, polynomial: int) -> Term:
    """What the polynomial divides stays outside the division: (3·a ⊕ b)/3 is a ⊕ b/3."""
    factors: dict[Term, int] = {}
    for power, atom in dividend.summands:
        factors[atom] = factors.get(atom, 0) | 1 << power
    outside, inside = [], []
    for atom, factor in factors.items():
        quotient, rest = 0, factor
        while (shift := rest.bit_length() - polynomial.bit_length()) >= 0:
            quotient, rest = quotient | 1 << shift, rest ^ polynomial << shift
        if rest:
            inside.append(_times(factor, atom))
        else:
            outside.append(_times(quotient, atom))
    return xor(*outside, division(polynomial)(xor(inside)) if inside else 0)


def _times(polynomial: int, atom: Term) -> Term:
    return xor(h(atom, power) for power in range(polynomial.bit_length()) if polynomial >> power & 1)
