"""What a game's blocks are made of. A search runs it in `Terms`, and a replay on integers."""

from typing import Literal, Protocol

from .. import Function, If, Solver, Term, constant, h, unknown, variable, xor
from ._blocks import BITS, Block, Condition, Format, Multiplier, Symbolic, check_option, formula_of

RESERVED = "#"
"""Starts the names of the symbols that stand for bits and for divisions."""

INVERSE = "⁻¹"
"""Ends the name of a cipher's inverse."""

_KINDS: dict[str, Literal["public", "private", "divisible"]] = {
    "doubling": "divisible",
    "secret": "private",
    "linear": "public",
}


class World(Protocol):
    """Its arguments are checked by the caller."""

    def constant(self, name: str, format: Format) -> Block: ...
    def choice(self, name: str) -> Block: ...
    def unknown(self, name: str) -> Block: ...
    def tell(self, name: str, block: Block) -> None: ...
    def apply(self, function: Function, arguments: list[Block]) -> Block: ...
    def invert(self, function: Function) -> Function: ...
    def h(self, block: Block, power: int) -> Block: ...
    def select(self, condition: Condition, then: Block, otherwise: Block) -> Block: ...


def inverse_of(function: Function) -> Function:
    return Function(f"{function.name}{INVERSE}", len(function.domain), public=function.public)


def bit_of(atom: Term) -> int | None:
    """The place of the bit for which the atom stands, if it is one."""
    name = atom.name if atom.kind == "constant" else None
    return int(name[1:]) if name and name[0] == RESERVED and name[1:].isdecimal() else None


class Terms:
    """A number is the sum of its bits. If h doubles then bit i is h^i(1), and else each bit is a constant."""

    def __init__(self, multiplier: Multiplier) -> None:
        check_option(multiplier, Multiplier, "h")
        self.multiplier = multiplier
        self.rules: dict[Term, Term] = {}
        self._used_bits = 0

    def number(self, value: int) -> Term:
        self._used_bits |= value
        return xor(self.bits(value))

    def bits(self, mask: int) -> list[Term]:
        places = [place for place in range(mask.bit_length()) if mask >> place & 1]
        if self.multiplier == "doubling":
            return [h(constant(f"{RESERVED}0"), place) for place in places]
        return [constant(f"{RESERVED}{place}") for place in places]

    def used_bits(self, mask: int = (1 << BITS) - 1) -> list[Term]:
        """The bits in the mask that some number has had so far."""
        return self.bits(self._used_bits & mask)

    def numbers(self) -> list[Term]:
        """What the attacker must know to make every number that was used."""
        return self.bits(min(self._used_bits, 1)) if self.multiplier == "doubling" else self.used_bits()

    def block(self, term: Term) -> Symbolic:
        return Symbolic(term, self.number)

    def term(self, block: Block) -> Term:
        return block.term if isinstance(block, Symbolic) else self.number(block)

    def solver(self) -> Solver:
        """An empty one, with the kind of h and the rules."""
        solver = Solver(homomorphism_kind=_KINDS[self.multiplier])
        for left, right in self.rules.items():
            solver.add_rule(left, right)
        return solver

    def constant(self, name: str, format: Format) -> Block:
        return self.block(constant(name))

    def choice(self, name: str) -> Block:
        return self.block(unknown(name))

    unknown = choice

    def tell(self, name: str, block: Block) -> None:
        self.term(block)  # counts the bits of a number

    def apply(self, function: Function, arguments: list[Block]) -> Block:
        return self.block(function(*map(self.term, arguments)))

    def invert(self, function: Function) -> Function:
        inverse = inverse_of(function)
        *keys, last = (variable(f"v{place}") for place in range(len(function.domain)))
        self.rules[inverse(*keys, function(*keys, last))] = last
        self.rules[function(*keys, inverse(*keys, last))] = last
        return inverse

    def h(self, block: Block, power: int) -> Block:
        return self.block(h(self.term(block), power))

    def select(self, condition: Condition, then: Block, otherwise: Block) -> Block:
        return self.block(If(formula_of(condition), self.term(then), self.term(otherwise)))
