"""Tells an attack in lines, each a verb and its blocks."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import NamedTuple

from .. import Term
from ._game import Move, Record
from ._notation import Notation, size
from ._worlds import Terms

_WIDTH = 90
"""Moves with one verb share a line of at most so many characters."""

_SMALL_GOAL = 6
"""A goal without a name is written out if it is no larger."""


class Line(NamedTuple):
    """A line of an attack, such as `("choose", "M = (len, 0)")`."""

    verb: str
    text: str


def tell(record: Record, recipes: Mapping[str, Term], world: Terms) -> tuple[Line, ...]:
    """It leaves out the public constants that no recipe uses, and what is revealed after the last move."""
    order = [name for move in record.moves for name in move.names]
    notation, labels = (Notation(world.multiplier, record.values, order) for _ in range(2))
    shown = {name: notation.show(recipes[name]) for name in order if name in recipes}
    goals = {target.name: world.term(target.block) for goal in record.goals for target in goal}

    def lines(move: Move) -> list[Line]:
        verb, name, names = move
        if verb in ("know", "draw"):
            return [Line(verb, name)] if verb == "know" and name in notation.used else []
        if verb == "choose":
            made = ", ".join(shown[it] for it in names)
            return (
                [Line(verb, f"{name} = {made}" if len(names) == 1 else f"{name} = ({made})")] if names else []
            )
        if verb == "goal":
            [met] = [it for it in names if it in shown]
            is_small = size(goals[met]) <= _SMALL_GOAL and not _has_branch(goals[met])
            return [Line("learn", f"{labels.show(goals[met]) if is_small else met} = {shown[met]}")]
        seen = [it for it in names if it in shown or verb != "learn"]
        return [Line(verb, f"{it} = {shown[it]}") if it in shown else Line("get", it) for it in seen]

    numbers_first = sorted(record.moves, key=lambda move: move.name not in record.values.values())
    told = [line for move in numbers_first for line in lines(move)]
    while told and told[-1].verb == "get":
        told.pop()
    return _joined(told) or (Line("win", "with no move"),)


def _has_branch(term: Term) -> bool:
    return any(part.kind == "if" for part in term.subexpressions())


def _joined(lines: list[Line]) -> tuple[Line, ...]:
    joined: list[Line] = []
    for line in lines:
        if joined and joined[-1].verb == line.verb and len(joined[-1].text + line.text) + 2 <= _WIDTH:
            joined[-1] = Line(line.verb, f"{joined[-1].text}, {line.text}")
        else:
            joined.append(line)
    return tuple(joined)


def as_text(lines: Iterable[Line]) -> str:
    return "\n".join(f"{verb:<8}{text}" for verb, text in lines)


def as_html(lines: Iterable[Line]) -> str:
    left = 'style="text-align: left"'
    rows = (f"<tr><th {left}>{escape(verb)}</th><td {left}>{escape(text)}</td></tr>" for verb, text in lines)
    return f"<table>{''.join(rows)}</table>"
