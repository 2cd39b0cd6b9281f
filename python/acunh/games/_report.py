"""What an audit found."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from ._attack import Attack
from ._standard import Goal, Nonces, Query, StandardGame, has_target


@dataclass(frozen=True)
class Finding:
    """One row of a report. `nonces` is None where the scheme has none, or has tweaks.

    No attack has a size of `ruled_out` or less. `games` counts those that were decided.
    """

    goal: Goal
    nonces: Nonces | None
    attack: Attack | None
    is_replayed: bool
    ruled_out: int
    games: int

    @property
    def size(self) -> int | None:
        """That of the attack's game. It is the least, if `ruled_out` is one below it."""
        game = self.attack and self.attack.game
        return game.size if isinstance(game, StandardGame) else None

    def _cells(self) -> tuple[str, str, str]:
        game = self.attack and self.attack.game
        if not isinstance(game, StandardGame):
            result = f"none up to size {self.ruled_out}" if self.games else "not decided at any size"
            return self.goal, self.nonces or "", result
        shapes = game._shapes
        calls = [f"{'open' if it.opens else 'seal'} {_shape(it)}" for it in shapes[: len(game.queries)]]
        parts = [
            ", ".join(calls) or "no query",
            *[f"target {_shape(it)}" for it in shapes[-1:]] * has_target(self.goal),
        ]
        doubts = [f"none up to size {self.ruled_out}"] * (self.ruled_out < game.size - 1)
        doubts += ["FAILS with AES"] * (not self.is_replayed)
        return self.goal, self.nonces or "", f"ATTACK of size {game.size}: {'; '.join(parts + doubts)}"


def _shape(query: Query) -> str:
    return f"{query.blocks} with data {query.data}" if query.data else str(query.blocks)


@dataclass(frozen=True, repr=False)
class Report:
    """It prints as a table. `report[goal]`, or `report[goal, nonces]`, is one finding."""

    findings: tuple[Finding, ...]

    @property
    def attacks(self) -> list[Attack]:
        """All that were found."""
        return [finding.attack for finding in self.findings if finding.attack is not None]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __getitem__(self, key: Goal | tuple[Goal, Nonces]) -> Finding:
        found = [it for it in self.findings if key in (it.goal, (it.goal, it.nonces))]
        if len(found) != 1:
            rows = ", ".join(repr((it.goal, it.nonces) if it.nonces else it.goal) for it in self.findings)
            raise KeyError(f"{key!r} does not name one of the rows, which are {rows}")
        return found[0]

    def _rows(self) -> list[tuple[str, ...]]:
        rows = [("Goal", "Nonces", "Result"), *(finding._cells() for finding in self.findings)]
        return [row if self.findings[0].nonces else row[::2] for row in rows]

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        return "\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _repr_html_(self) -> str:
        """Each attack unfolds from its row."""
        head, *rows = ([escape(cell) for cell in row] for row in self._rows())
        for row, finding in zip(rows, self.findings, strict=True):
            if finding.attack is not None:
                row[-1] = f"<details><summary>{row[-1]}</summary>{finding.attack._repr_html_()}</details>"

        def line(tag: str, cells: list[str]) -> str:
            return "".join(f'<{tag} style="text-align: left">{cell}</{tag}>' for cell in cells)

        lines = [line("th", head), *(line("td", row) for row in rows)]
        return f"<table>{''.join(f'<tr>{it}</tr>' for it in lines)}</table>"
