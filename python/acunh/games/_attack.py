"""An attack on a game, and its replay."""

from collections.abc import Mapping
from dataclasses import dataclass

from .. import Term
from ._blocks import Multiplier
from ._game import Game, GameFunction, Record, Target, play
from ._integers import integer
from ._replay import Lost, Replay
from ._telling import Line, as_html, as_text


@dataclass(frozen=True, repr=False)
class Attack:
    """A way to win a game. It prints as its `lines`, and in a notebook as a table.

    `recipes` has a term for each choice and for each goal that is met. A constant in it is the block of that
    name, a parameter is a fresh value of the attacker's, and a symbol that starts with # is a bit of a number
    or a division. For an `unknown` it has the value.
    """

    game: GameFunction
    h: Multiplier
    recipes: Mapping[str, Term]
    lines: tuple[Line, ...]

    def replay(self, game: GameFunction | None = None, *, seed: int | None = None) -> bool:
        """Runs the game on integers with AES, follows the recipes, and says whether the attacker won.

        Another `game` tries the same recipes there. Keys and constants are random, or drawn from the `seed`.
        """
        world = Replay(self.h, seed, self.recipes)
        run = Game(world)
        try:
            record = play(game or self.game, run)
            has_goals = all(any(_is_met(it, world, record) for it in goal) for goal in record.goals)
        except Lost:
            return False
        fits = not any(integer(choice.block) & ~choice.format.mask for choice in record.choices)
        return has_goals and fits and all(record.conditions) and world.used_only_public(run._functions)

    def __repr__(self) -> str:
        return as_text(self.lines)

    def _repr_html_(self) -> str:
        return as_html(self.lines)


def _is_met(target: Target, world: Replay, record: Record) -> bool:
    """The recipe sees only what was told or chosen before the target was due."""
    if target.name not in world.recipes:
        return False
    names = [name for move in record.moves for name in move.names]
    known = {name: world.known[name] for name in names[: names.index(target.name)] if name in world.known}
    return world.make(target.name, known) == integer(target.block)
