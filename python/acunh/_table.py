"""What both printers need: expressions as a flat table, and text built from it without recursion."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ._native import Expression, to_table

Pieces: TypeAlias = list[str | int]
"""Text, with the place of a row wherever that row's own text goes."""

SMALL_TREE = 40
"""A subexpression with more nodes than this is written once and named, if it is used twice."""


class Row(NamedTuple):
    """A node. Its children are earlier rows, and they include its sort or its function."""

    kind: str
    name: str | None
    number: int
    children: list[int]


def tabulate(roots: Sequence[Expression]) -> tuple[list[Row], list[int]]:
    """The rows of the roots' normal forms, and the place of each root."""
    rows, places = to_table(roots)
    return [Row(*row) for row in rows], places


def worth_naming(rows: list[Row], roots: Iterable[int] = ()) -> list[int]:
    """The places whose naming keeps the text in proportion to the table, in rising order."""
    uses = [0] * len(rows)
    for root in roots:
        uses[root] += 1
    for row in rows:
        for child in row.children:
            uses[child] += 1
    sizes: list[int] = []
    named = []
    for place, row in enumerate(rows):
        is_leaf = row.name is not None or row.kind == "parameter"
        sizes.append(1 if is_leaf else 1 + sum(sizes[child] for child in row.children))
        if uses[place] > 1 and sizes[place] > SMALL_TREE:
            named.append(place)
            sizes[place] = 1
    return named


def joined(separator: str, parts: Iterable[str | int]) -> Pieces:
    """The parts with the separator between them."""
    return [piece for part in parts for piece in (separator, part)][1:]


def render(pieces: Pieces, spell: Callable[[int], Pieces], names: Mapping[int, str]) -> str:
    """Replaces each place by its name, or else by what `spell` gives for it."""
    text, pending = [], pieces[::-1]
    while pending:
        piece = pending.pop()
        if isinstance(piece, str):
            text.append(piece)
        elif piece in names:
            text.append(names[piece])
        else:
            pending += reversed(spell(piece))
    return "".join(text)
