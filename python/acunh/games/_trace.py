"""An attack on a protocol, and its replay."""

from collections.abc import Mapping
from dataclasses import dataclass

from .. import Function, Term
from ._blocks import Block, Multiplier
from ._chart import Entry, chart
from ._integers import integer
from ._messages import OPENERS, PK, SK
from ._protocol import Outline, ProtocolFunction, outline, signals
from ._replay import Lost, Replay

__all__ = ["Entry", "Trace"]


@dataclass(frozen=True, repr=False)
class Trace:
    """A run in which a claim fails. It prints as its `entries`, and in a notebook as a chart."""

    protocol: ProtocolFunction
    h: Multiplier
    entries: tuple[Entry, ...]
    _recipes: Mapping[str, Term]
    """For each message that is received, for the secret, and the value of each unknown."""
    _schedule: tuple[str, ...]
    _sent: Mapping[str, str]
    """The name that recipes have for each message that is sent."""
    _claim: str

    def replay(self, protocol: ProtocolFunction | None = None, *, seed: int | None = None) -> bool:
        """Runs the protocol on integers, in this order and with these recipes, and says if the claim failed.

        Another `protocol` tries the same there. Keys and constants are random, or drawn from the `seed`.
        """
        world = _Network(self.h, seed, self._recipes)
        try:
            run = outline(protocol or self.protocol, world)
            return self._follow(run, world) and world.used_only_public(run.functions)
        except Lost:
            return False

    def to_svg(self) -> str:
        """A message sequence chart."""
        return chart(self.entries)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        arrows = {"send": "{} → attacker", "receive": "attacker → {}"}
        heads = [arrows.get(entry.kind, "{}").format(entry.role) for entry in self.entries]
        width = max(map(len, heads)) + 2
        rows = zip(heads, self.entries, strict=True)
        return "\n".join(head.ljust(width) + ", ".join(entry.captions()) for head, entry in rows)

    def _follow(self, run: Outline, world: Replay) -> bool:
        known, steps = {name: integer(block) for name, block in run.told}, {it.name: it for it in run.steps}
        if not steps.keys() >= set(self._schedule):
            return False
        done = [steps[name] for name in self._schedule]
        for place, step in enumerate(done):
            if (step.previous and step.previous not in done[:place]) or not all(step.conditions):
                return False
            if any(world.make(it.name, known) != integer(it.blocks[0]) for it in step.of("receive")):
                return False
            known |= {self._sent.get(it.name, it.name): integer(it.blocks[0]) for it in step.of("send")}
        for claim in (it for step in done for it in step.of("secret", "commit") if it.name == self._claim):
            if claim.kind == "secret":
                return world.make(claim.name, known) == integer(claim.blocks[0])
            return all(signal.blocks != claim.blocks for _, signal in signals(done, claim))
        return False


class _Network(Replay):
    """A pair does not fit in a block, so a message is a digest, and a table has what each was made of."""

    def __init__(self, multiplier: Multiplier, seed: int | None, recipes: Mapping[str, Term]) -> None:
        super().__init__(multiplier, seed, recipes)
        self._parts: dict[tuple[str | None, int], list[Block]] = {}

    def apply(self, function: Function, arguments: list[Block]) -> int:
        value = super().apply(function, arguments)
        self._parts[function.name, value] = arguments
        opener = OPENERS.get(str(function.name))
        parts = opener and self._parts.get((opener.maker.name, integer(arguments[-1])))
        if not opener or not parts:
            return value
        key: Block | None = parts[0]
        if opener.key == "private":
            owner = self._parts.get((PK.name, integer(parts[0])))
            key = self.apply(SK, owner) if owner else None
        return integer(parts[opener.place]) if opener.key is None or key == arguments[0] else value
