"""Follows recipes on integers. Nothing here trusts the solver: each step is checked to be the attacker's."""

from collections.abc import Mapping

from .. import Function, Term
from ._blocks import BLOCK, Block, Format, Multiplier
from ._integers import Integers, divide, integer
from ._notation import arguments, atoms, divisor
from ._worlds import bit_of


class Lost(Exception):
    """A recipe is missing, or has a step that the attacker cannot take."""


class Replay(Integers):
    """The attacker knows the names that it was told or has chosen, the numbers, and its fresh values."""

    def __init__(self, multiplier: Multiplier, seed: int | None, recipes: Mapping[str, Term]) -> None:
        super().__init__(multiplier, seed)
        self.recipes = recipes
        self._formats: dict[str, Format] = {}
        self.known: dict[str, int] = {}
        self.applied: set[str] = set()
        """The functions that the attacker applied. The caller checks that they are public."""

    def constant(self, name: str, format: Format) -> int:
        self._formats[name] = format
        return super().constant(name, format)

    def tell(self, name: str, block: Block) -> None:
        self.known[name] = integer(block)

    def choice(self, name: str) -> int:
        self.known[name] = self.make(name, self.known)
        return self.known[name]

    def unknown(self, name: str) -> int:
        return self._evaluate(name, None)

    def make(self, name: str, known: Mapping[str, int]) -> int:
        return self._evaluate(name, known)

    def used_only_public(self, functions: Mapping[str, Function]) -> bool:
        return all(name in functions and functions[name].public for name in self.applied)

    def _evaluate(self, name: str, known: Mapping[str, int] | None) -> int:
        """With no `known`, the term is a value over all constants and functions, and no recipe."""
        if name not in self.recipes:
            raise Lost
        values: dict[Term, int] = {}

        def total(term: Term) -> int:
            value = 0
            for power, atom in term.summands:
                if power and known is not None and self.multiplier == "secret":
                    raise Lost
                value ^= self.h(values[atom], power)
            return value

        for atom in atoms(self.recipes[name]):
            if atom.function is None:
                values[atom] = self._leaf(atom, known)
            elif (polynomial := divisor(atom.function)) is not None:
                if self.multiplier != "doubling":
                    raise Lost
                values[atom] = divide(total(arguments(atom)[0]), polynomial)
            else:
                if known is not None:
                    self.applied.add(str(atom.function.name))
                values[atom] = self.apply(atom.function, [total(it) for it in arguments(atom)])
        return total(self.recipes[name])

    def _leaf(self, atom: Term, known: Mapping[str, int] | None) -> int:
        name = str(atom.name)
        if atom.kind == "parameter":
            return self.draw("fresh", repr(atom))
        if (bit := bit_of(atom)) is not None:
            return 1 << bit
        if known is None:
            return super().constant(name, self._formats.get(name, BLOCK))
        if name not in known:
            raise Lost
        return known[name]
