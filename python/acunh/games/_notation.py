"""Writes terms as papers do: `3·L ⊕ C[1]`, where a number before `·` or after `/` is in GF(2^128)."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from .. import Function, Term
from ._blocks import Multiplier
from ._worlds import RESERVED, bit_of

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_DIVISION = f"{RESERVED}/"
_LONG = 120

Forms: TypeAlias = Mapping[str, str]
"""For `pair` and other binary functions, a format string that takes the arguments."""


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def division(polynomial: int) -> Function:
    """The symbol by which a recipe divides by the polynomial, whose bit i stands for h^i."""
    return Function(f"{_DIVISION}{polynomial:x}", 1, public=True)


def divisor(function: Function) -> int | None:
    name = str(function.name)
    return int(name.removeprefix(_DIVISION), 16) if name.startswith(_DIVISION) else None


def atoms(term: Term) -> list[Term]:
    """Its subterms other than sums and powers of h, each once and after its arguments."""
    parts = term.subexpressions()
    return [it for it in parts if isinstance(it, Term) and it.kind not in ("sum", "h")]


def arguments(atom: Term) -> list[Term]:
    return [argument for argument in atom.arguments if isinstance(argument, Term)]


def size(term: Term) -> int:
    """The number of its atoms and of its uses of h, written out."""
    sizes: dict[Term, int] = {}

    def total(part: Term) -> int:
        return sum(sizes[atom] + (power > 0) for power, atom in part.summands if bit_of(atom) is None) + any(
            bit_of(atom) is not None for _, atom in part.summands
        )

    for atom in atoms(term):
        sizes[atom] = 1 + sum(map(total, arguments(atom)))
    return total(term)


class Notation:
    """The attacker's fresh values are r₁, r₂ and so on, in the order in which they are first written."""

    def __init__(
        self,
        multiplier: Multiplier,
        values: Mapping[int, str],
        order: Iterable[str] = (),
        forms: Forms | None = None,
    ) -> None:
        self._doubles, self._values, self._forms = multiplier == "doubling", values, forms or {}
        self._order = {name: place for place, name in enumerate(order)}
        self._fresh: dict[Term, str] = {}
        self.used: set[str] = set()
        """The names of the constants and values that were written."""

    def show(self, term: Term) -> str:
        """A long part is written once, after a `where`, since a term may be exponentially large as a tree."""
        texts, parts = dict[Term, str](), list[str]()
        for atom in atoms(term):
            texts[atom] = text = self._atom(atom, texts)
            if len(text) > _LONG and atom.function is not None:
                texts[atom] = f"t{subscript(len(parts) + 1)}"
                parts.append(f"{texts[atom]} = {text}")
        return self._sum(term, texts)[0] + (f" where {'; '.join(parts)}" if parts else "")

    def _atom(self, atom: Term, texts: dict[Term, str]) -> str:
        if atom.kind == "parameter":
            return self._fresh.setdefault(atom, f"r{subscript(len(self._fresh) + 1)}")
        if atom.function is None:
            self.used.add(str(atom.name))
            return str(atom.name)
        parts = [self._sum(argument, texts) for argument in arguments(atom)]
        if (polynomial := divisor(atom.function)) is not None:
            return f"{_operand(*parts[0])}/{_factor(polynomial)}"
        name, inner = str(atom.function.name), [text for text, _ in parts]
        if name not in self._forms:
            return f"{name}({', '.join(inner)})"
        # A tuple nests to the right, and needs no brackets as the last argument of a form.
        last = arguments(atom)[-1].function
        rest = inner[-1][1:-1] if last is not None and last.name == "pair" else inner[-1]
        return self._forms[name].format(inner[0] if name == "pair" else _operand(*parts[0]), rest)

    def _sum(self, term: Term, texts: dict[Term, str]) -> tuple[str, bool]:
        """The text, and whether it is one operand. Atoms with the same factor share it."""
        number, factors = 0, dict[Term, int]()
        for power, atom in term.summands:
            bit = bit_of(atom)
            if bit is not None and (self._doubles or not power):
                number ^= 1 << bit + power
            else:
                factors[atom] = factors.get(atom, 0) | 1 << power
        groups: dict[int, list[str]] = {}
        for atom in sorted(factors, key=lambda it: (-self._order.get(texts[it], -1), texts[it])):
            bit, factor = bit_of(atom), factors[atom]
            powers = [1 << it for it in range(factor.bit_length()) if factor >> it & 1]
            for part in [factor] if self._doubles else powers:
                groups.setdefault(part, []).append(texts[atom] if bit is None else _numeral(1 << bit))
        if number:
            factor, text = self._number(number)
            groups.setdefault(factor, []).append(text)
        parts = [text for factor, group in groups.items() for text in self._multiple(factor, group)]
        return " ⊕ ".join(parts) or "0", len(parts) <= 1

    def _number(self, number: int) -> tuple[int, str]:
        """As a named value if it is one, or a small multiple of one that is a power of two."""
        for value in sorted(self._values, reverse=True):
            is_unit = self._doubles and value.bit_count() == 1 and number % value == 0 and number < 64 * value
            if value == number or (is_unit and number not in self._values):
                self.used.add(self._values[value])
                return number // value, self._values[value]
        return 1, _numeral(number)

    def _multiple(self, factor: int, group: list[str]) -> list[str]:
        inner = " ⊕ ".join(group)
        if factor == 1:
            return group
        if self._doubles:
            return [f"{_factor(factor)}·{_operand(inner, len(group) == 1)}"]
        return [f"h{_exponent(factor)}({inner})"]


def _operand(text: str, is_single: bool) -> str:
    return text if is_single else f"({text})"


def _exponent(power_of_two: int) -> str:
    power = power_of_two.bit_length() - 1
    return str(power).translate(_SUPERSCRIPTS) if power > 1 else ""


def _factor(polynomial: int) -> str:
    is_power = polynomial > 16 and polynomial.bit_count() == 1
    return f"2{_exponent(polynomial)}" if is_power else _numeral(polynomial)


def _numeral(number: int) -> str:
    if number < 1 << 16:
        return str(number)
    return f"2{_exponent(number)}" if number.bit_count() == 1 else hex(number)
