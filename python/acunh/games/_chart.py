"""Draws a trace as a message sequence chart in SVG. The attacker stands in the middle."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from ._protocol import Kind

_CHARACTER = 8.0
"""No monospaced font is wider than this at the size of the labels."""

_FONT = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13" text-anchor="middle"'
_MARGIN, _HEAD, _ROW = 16, 30, 48
_INK, _FAINT, _ALARM = "#1f2328", "#59636e", "#c0272d"


class Entry(NamedTuple):
    """An event of a trace, as text. `source` is a sent message's name, or else the attacker's recipe."""

    kind: Kind
    role: str
    message: str
    source: str

    def captions(self) -> list[str]:
        """What happens, and how the attacker did it if that needs saying."""
        match self.kind:
            case "send":
                return [f"{self.source} = {self.message}"]
            case "receive":
                return [self.message, *[f"from {self.source}"] * (self.source != self.message)]
            case "running":
                return [f"is running {self.message}"]
            case "secret":
                return [f"claims that {self.message} is secret", f"but it is {self.source}"]
            case "commit":
                return [f"commits to {self.message}", "but no role is running that"]


def chart(entries: Sequence[Entry]) -> str:
    """Each label lies between the attacker and the nearest role, so that no lifeline crosses it."""
    roles = list(dict.fromkeys(entry.role for entry in entries))
    sides = {-1: roles[::2], 1: roles[1::2]}
    places: dict[str, float] = {}
    gaps = {}
    for side, group in sides.items():
        arrows = [it for it in entries if it.role in group and it.kind in ("send", "receive")]
        gaps[side] = max([120, *(_width(it.captions()) + _MARGIN for it in arrows)])
        place = gaps[side]
        for inner, role in zip([None, *group], group, strict=False):
            place += 0 if inner is None else (_width([inner]) + _width([role])) / 2 + _MARGIN
            places[role] = side * place

    top = _MARGIN + _HEAD
    bottom = top + _ROW * len(entries) + _MARGIN * 2
    heads = [(0.0, "attacker", _ALARM), *((places[role], role, _INK) for role in roles)]
    shapes = [_line(x, top, x, bottom, "#b6bec7") for x, _, _ in heads]
    boxes = [(x, _MARGIN + _HEAD / 2, [name], colour) for x, name, colour in heads]
    for row, entry in enumerate(entries, 1):
        x, y = places[entry.role], top + _ROW * row - _MARGIN
        if entry.kind in ("send", "receive"):
            side = 1 if x > 0 else -1
            shapes += _arrow(x, 0, y, _INK) if entry.kind == "send" else _arrow(0, x, y, _ALARM)
            for caption, drop, colour in zip(entry.captions(), (-7, 16), (_INK, _FAINT), strict=False):
                shapes.append(_text(side * gaps[side] / 2, y + drop, caption, colour))
        else:
            is_claim = entry.kind != "running"
            boxes.append((x, y + 8 * is_claim, entry.captions(), _ALARM if is_claim else _INK))
    shapes += [shape for box in boxes for shape in _box(*box)]
    left = min(x - _width(lines) / 2 for x, _, lines, _ in boxes) - _MARGIN
    width = max(x + _width(lines) / 2 for x, _, lines, _ in boxes) + _MARGIN - left
    height = bottom + _MARGIN
    size = f'width="{width:g}" height="{height}"'
    start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{left:g} 0 {width:g} {height}" {_FONT}>'
    return "\n".join([start, f'<rect x="{left:g}" {size} fill="white"/>', *shapes, "</svg>\n"])


def _width(lines: list[str]) -> float:
    return max(map(len, lines)) * _CHARACTER + _MARGIN


def _line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<path d="M{x1:g} {y1:g}L{x2:g} {y2:g}" stroke="{colour}" stroke-width="1.5"/>'


def _arrow(start: float, end: float, y: float, colour: str) -> list[str]:
    back = -10 if end > start else 10
    head = f'<path d="M{end:g} {y:g}l{back} -4v8z" fill="{colour}"/>'
    return [_line(start, y, end + back, y, colour), head]


def _text(x: float, y: float, text: str, colour: str) -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{colour}">{escape(text)}</text>'


def _box(x: float, middle: float, lines: list[str], colour: str) -> list[str]:
    width, height = _width(lines), 13 + 17 * len(lines)
    top = middle - height / 2
    place = f'x="{x - width / 2:g}" y="{top:g}" width="{width:g}" height="{height}"'
    frame = f'<rect {place} rx="4" fill="white" stroke="{colour}"/>'
    return [frame, *(_text(x, top + 19 + 17 * row, line, colour) for row, line in enumerate(lines))]
