"""How the attacker makes a term."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ._native import Function, Term
from ._table import Pieces, Row, joined, render, worth_naming


class Step(NamedTuple):
    """One step of the attacker. Its `premises` are the places of earlier steps.

    | `kind` | It makes |
    |---|---|
    | "known" | the known term at the place `number` |
    | "parameter" | the parameter `symbol`, a fresh value of the attacker's own |
    | "sum" | the XOR of the premises, or 0 if there is none |
    | "h" | h, applied `number` times to the premise |
    | "divide" | the t for which p(h)·t is the premise, where bit i of `number` stands for h^i in p |
    | "application" | the public function `symbol` of the premises, which the rules then rewrite |
    """

    kind: Literal["known", "parameter", "sum", "h", "divide", "application"]
    premises: tuple[int, ...]
    number: int
    symbol: Term | Function | None


@dataclass(frozen=True, repr=False)
class Derivation:
    """Each step comes once, after its premises, and the last one makes the target from the `known` terms."""

    known: tuple[Term, ...]
    steps: tuple[Step, ...]

    def show(self, names: Sequence[str] | None = None) -> str:
        """As one term, with a name for each known term. Large shared parts follow a `where`."""
        rows = [Row(step.kind, None, step.number, list(step.premises)) for step in self.steps]
        shared = {place: f"${number}" for number, place in enumerate(worth_naming(rows))}

        def operand(place: int) -> Pieces:
            kind, premises, number, _ = self.steps[place]
            is_sum = len(self.known[number].summands) > 1 if kind == "known" and names is None else False
            is_infix = is_sum or (kind in ("sum", "divide") and premises)
            return ["(", place, ")"] if is_infix and place not in shared else [place]

        def spell(place: int) -> Pieces:
            kind, premises, number, symbol = self.steps[place]
            match kind:
                case "known":
                    return [repr(self.known[number]) if names is None else names[number]]
                case "parameter":
                    return [repr(symbol)]
                case "sum":
                    return [piece for it in premises for piece in (" ^ ", *operand(it))][1:] or ["0"]
                case "h":
                    return ["h(", premises[0], ")" if number == 1 else f", {number})"]
                case "divide":
                    return [*operand(premises[0]), f" / {_polynomial(number)}"]
                case "application":
                    return [repr(symbol), "(", *joined(", ", premises), ")"]

        pieces: Pieces = [len(rows) - 1]
        for number, (place, name) in enumerate(shared.items()):
            pieces += ["; " if number else " where ", name, " = ", *spell(place)]
        return render(pieces, spell, shared)

    def __repr__(self) -> str:
        return self.show()


def _polynomial(bits: int) -> str:
    powers = [power for power, bit in enumerate(reversed(f"{bits:b}")) if bit == "1"]
    text = " + ".join({0: "1", 1: "h"}.get(power, f"h**{power}") for power in reversed(powers))
    return f"({text})" if len(powers) > 1 else text
