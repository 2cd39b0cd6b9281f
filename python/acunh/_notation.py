"""Prints an expression the way Python code builds it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._native import Expression
from ._table import Pieces, Row, joined, render, tabulate, worth_naming

_CONNECTIVES = {"not": "Not", "and": "And", "or": "Or", "implies": "Implies", "if": "If"}
_EMPTY = {"sum": "0", "and": "True", "or": "False"}


def show(expression: Expression) -> str:
    """Large shared parts are written once: `f(#0, #0) where #0 = ...`."""
    return _shown([expression], lambda places: [places[0]])


def show_mapping(mapping: Mapping[Any, Any]) -> str:
    """As a dict is written, with one `where` for all the values."""

    def entries(places: list[int]) -> Pieces:
        pairs = zip(places[::2], places[1::2], strict=True)
        return ["{", *[piece for key, value in pairs for piece in (", ", key, ": ", value)][1:], "}"]

    return _shown([part for pair in mapping.items() for part in pair], entries)


def _shown(roots: Sequence[Expression], lay_out: Callable[[list[int]], Pieces]) -> str:
    rows, places = tabulate(roots)
    names = {place: f"#{number}" for number, place in enumerate(worth_naming(rows, places))}
    pieces = lay_out(places)
    for number, (place, name) in enumerate(names.items()):
        pieces += ["; " if number else " where ", name, " = ", *_spell(rows, place)]
    return render(pieces, lambda place: _spell(rows, place), names)


def _spell(rows: list[Row], place: int) -> Pieces:
    kind, name, number, children = rows[place]
    if name is not None:
        return [name]
    if not children and kind in _EMPTY:
        return [_EMPTY[kind]]
    match kind:
        case "parameter":
            sort = rows[children[0]]
            return [f"@{number}:{sort.name}" if sort.children else f"@{number}"]
        case "application":
            return [children[0], "(", *joined(", ", children[1:]), ")"]
        case "sum":
            return joined(" ^ ", children)
        case "h":
            return ["h(", children[0], ")" if number == 1 else f", {number})"]
        case "in_span" | "deducible":
            return [kind, "(", children[0], ", [", *joined(", ", children[1:]), "])"]
        case "equal" | "xor":
            return _infix(rows, " == " if kind == "equal" else " ^ ", children)
        case "not" if rows[children[0]].kind == "equal":
            return _infix(rows, " != ", rows[children[0]].children)
        case _:
            return [_CONNECTIVES.get(kind, kind), "(", *joined(", ", children), ")"]


def _infix(rows: list[Row], operator: str, sides: list[int]) -> Pieces:
    def operand(place: int) -> Pieces:
        return ["(", place, ")"] if rows[place].kind in ("equal", "xor", "not") else [place]

    return [*operand(sides[0]), operator, *operand(sides[1])]
