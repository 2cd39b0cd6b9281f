"""Blocks, the conditions on them, and their formats."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NoReturn, TypeAlias, get_args

from .. import Formula, FormulaLike, Term

BITS = 128

Multiplier: TypeAlias = Literal["doubling", "secret", "linear"]
"""What h is: doubling in GF(2^128), multiplication by a secret hash key, or a public linear map."""


class Symbolic:
    """A block during a search. Unlike a `Term`, it refuses what would mean something else on integers."""

    __slots__ = ("_number", "term")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, term: Term, number: Callable[[int], Term]) -> None:
        self.term, self._number = term, number

    def _operand(self, other: object) -> Term:
        block = as_block(other, "the other side of ^, == or !=")
        return block.term if isinstance(block, Symbolic) else self._number(block)

    def __xor__(self, other: "Block") -> "Symbolic":
        return Symbolic(self.term ^ self._operand(other), self._number)

    __rxor__ = __xor__

    def __eq__(self, other: "Block") -> "Comparison":  # type: ignore[override]
        return Comparison(self.term == self._operand(other))

    def __ne__(self, other: "Block") -> "Comparison":  # type: ignore[override]
        return Comparison(self.term != self._operand(other))

    def __bool__(self) -> NoReturn:
        raise TypeError("a game cannot branch on a block, whose value is not known during the search")

    def __repr__(self) -> str:
        return repr(self.term)


class Comparison:
    """A condition during a search."""

    __slots__ = ("formula",)

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    def __and__(self, other: "Condition") -> "Comparison":
        return Comparison(self.formula & formula_of(as_condition(other, "the other side of &")))

    def __or__(self, other: "Condition") -> "Comparison":
        return Comparison(self.formula | formula_of(as_condition(other, "the other side of |")))

    __rand__, __ror__ = __and__, __or__

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a comparison of blocks has no truth value during the search, so it cannot stand under if, and, "
            "or, not, in, or == on lists; pass it to require or select, and join two with & or |"
        )

    def __repr__(self) -> str:
        return repr(self.formula)


Block: TypeAlias = Symbolic | int
"""It has `^`, `==` and `!=`. A number from 0 to 2^128 - 1 is a public block, and in a replay all are such."""

Condition: TypeAlias = Comparison | bool
"""What `==` and `!=` give on blocks. It has `&` and `|`."""


@dataclass(frozen=True)
class Format:
    """The blocks that are zero but for `bits` bits, which have `shift` bits below them.

    GCM's nonce, which leaves room for a counter, is `Format(96, 32)`.
    """

    bits: int = BITS
    shift: int = 0

    def __post_init__(self) -> None:
        count(self.bits, "the bits of a format", least=1)
        if self.bits + count(self.shift, "the shift of a format") > BITS:
            raise ValueError(f"{self} does not fit in a block of {BITS} bits")

    @property
    def mask(self) -> int:
        """The block in which just the format's bits are set."""
        return ((1 << self.bits) - 1) << self.shift

    @property
    def is_wide(self) -> bool:
        """Whether it has so many values that random ones may be taken as unrelated."""
        return self.bits >= 32


def formula_of(condition: Condition) -> FormulaLike:
    return condition.formula if isinstance(condition, Comparison) else condition


def _found(value: object) -> str:
    return "a block" if isinstance(value, Symbolic) else f"a value of type {type(value).__name__}"


def as_block(value: object, place: str) -> Block:
    if isinstance(value, Symbolic):
        return value
    if not isinstance(value, int) or isinstance(value, bool):
        raise TypeError(f"{place} must be a block, and is {_found(value)}")
    if not 0 <= value < 1 << BITS:
        raise ValueError(f"{place} must be a block, and {value} is not from 0 to 2^{BITS} - 1")
    return value


def as_blocks(values: object, place: str) -> list[Block]:
    if not isinstance(values, Iterable) or isinstance(values, str | bytes):
        raise TypeError(f"{place} must be a list of blocks, and is {_found(values)}")
    return [as_block(value, f"item {number} of {place}") for number, value in enumerate(values, 1)]


def one_or_more(values: object, place: str) -> list[Block]:
    return as_blocks(values, place) if isinstance(values, Iterable) else [as_block(values, place)]


def as_condition(value: object, place: str) -> Condition:
    if not isinstance(value, Comparison | bool):
        raise TypeError(f"{place} must be a comparison of blocks, such as x == y, and is {_found(value)}")
    return value


def as_format(value: object) -> Format:
    if not isinstance(value, Format):
        raise TypeError(f"expected a Format, such as Format(96, 32), and found {value!r}")
    return value


def count(value: object, place: str, least: int = 0) -> int:
    if not isinstance(value, int):
        raise TypeError(f"{place} must be an int, and is {_found(value)}")
    if value < least:
        raise ValueError(f"{place} must be at least {least}, and is {value}")
    return value


def check_option(value: object, options: Any, place: str) -> None:
    """`options` is a Literal."""
    if value not in get_args(options):
        raise ValueError(f"{place} is one of {', '.join(map(repr, get_args(options)))}, not {value!r}")


BLOCK = Format()
"""The format of all blocks."""
