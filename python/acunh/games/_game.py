"""A game, and the record of one run of it."""

import itertools
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple, TypeAlias, overload

from ._blocks import (
    BLOCK,
    Block,
    Comparison,
    Condition,
    Format,
    as_block,
    as_blocks,
    as_condition,
    as_format,
    count,
    one_or_more,
)
from ._notation import subscript
from ._primitives import Primitives, check_name
from ._worlds import World


class Named(NamedTuple):
    """A block, with the name that an attack has for it."""

    name: str
    block: Block


class Target(NamedTuple):
    """A block that the attacker is to make from the first `known` blocks that it was told."""

    name: str
    block: Block
    known: int
    format: Format = BLOCK


class Move(NamedTuple):
    """A call on the game, for the telling of an attack. `names` has one for each block."""

    verb: str
    name: str
    names: list[str]


@dataclass
class Record:
    """The attacker wins if the conditions hold and it makes each choice, and one target of each goal."""

    told: list[Named] = field(default_factory=list)
    choices: list[Target] = field(default_factory=list)
    unknowns: list[Named] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    goals: list[list[Target]] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    formats: dict[str, Format] = field(default_factory=dict)
    """Of the random public constants, by their names in `told`."""
    values: dict[int, str] = field(default_factory=dict)
    """The names of public numbers."""


class Game(Primitives):
    """The `g` that a game gets. A name that is used again for a block gains a prime."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._record = Record()
        self._names: set[str] = set()
        self._challenges: list[Target] = []

    @overload
    def choose(self, name: str, *, format: Format = BLOCK) -> Block: ...
    @overload
    def choose(self, name: str, n: int, *, format: Format = BLOCK) -> list[Block]: ...
    def choose(self, name: str, n: int | None = None, *, format: Format = BLOCK) -> Block | list[Block]:
        """A block, or a list of n, that the attacker makes from what it knows by now.

        A block of a narrower format is a sum of numbers, fresh values and public constants that fit it.
        """
        length = 1 if n is None else count(n, f"the number of blocks in {name}")
        if as_format(format) != BLOCK and format.is_wide:
            for _ in range(length):
                self._draw_fresh(format)
        elif not format.is_wide:
            self._world.tell(self._unique(f"the bits of {name}"), format.mask)
        known = len(self._record.told)
        choices = [
            Target(it, self._world.choice(it), known, format) for it in self._move("choose", name, length)
        ]
        self._record.choices += choices
        return choices[0].block if n is None else [choice.block for choice in choices]

    def unknown(self, name: str) -> Block:
        """A block that only has to exist, such as what a forgery decrypts to. Nobody need know it."""
        [name] = self._move("let", name, 1)
        self._record.unknowns.append(Named(name, self._world.unknown(name)))
        return self._record.unknowns[-1].block

    @overload
    def reveal(self, name: str, blocks: Block) -> Block: ...
    @overload
    def reveal(self, name: str, blocks: Iterable[Block]) -> list[Block]: ...
    def reveal(self, name: str, blocks: Block | Iterable[Block]) -> Block | list[Block]:
        """Gives the attacker a block or a list, and returns that."""
        shown = one_or_more(blocks, f"what is revealed as {name}")
        for label, block in zip(self._move("get", name, len(shown)), shown, strict=True):
            self._tell(label, block)
        return shown if isinstance(blocks, Iterable) else blocks

    def require(self, condition: Condition) -> None:
        """The attacker wins only if this holds."""
        self._record.conditions.append(as_condition(condition, "the argument of require"))

    def differ(self, these: Block | Sequence[Block], those: Block | Sequence[Block]) -> None:
        """The attacker wins only if the lists differ somewhere. Lists of different lengths do."""
        self.require(unequal(one_or_more(these, "a side of differ"), one_or_more(those, "a side of differ")))

    def learn(self, block: Block, name: str | None = None) -> None:
        """To win, the attacker must be able to make this now."""
        self.learn_any([as_block(block, "the argument of learn")], name)

    def learn_any(self, blocks: Iterable[Block], name: str | None = None) -> None:
        """To win, the attacker must be able to make at least one of these now."""
        targets, known = as_blocks(blocks, "the argument of learn_any"), len(self._record.told)
        if not targets:
            raise ValueError("there is no block to learn")
        if name is None:
            names = self._move("goal", f"goal {len(self._record.goals) + 1}", len(targets))
        else:
            names = self._move("learn", name, len(targets))
        self._record.goals.append([Target(*pair, known) for pair in zip(names, targets, strict=True)])

    @overload
    def challenge(self, name: str, blocks: Block) -> Block: ...
    @overload
    def challenge(self, name: str, blocks: Iterable[Block]) -> list[Block]: ...
    def challenge(self, name: str, blocks: Block | Iterable[Block]) -> Block | list[Block]:
        """Reveals each in turn, and returns them.

        To win, the attacker must be able to make some block of some challenge just before that is revealed.
        """
        shown = one_or_more(blocks, f"the challenge {name}")
        if shown and not self._challenges:
            self._record.goals.append(self._challenges)
        for label, block in zip(self._move("predict", name, len(shown)), shown, strict=True):
            self._challenges.append(Target(label, block, len(self._record.told)))
            self._tell(label, block)
        return shown if isinstance(blocks, Iterable) else blocks

    def _draw_fresh(self, format: Format) -> None:
        """The solver's own fresh values have no format, so the attacker is handed one that has."""
        names = (f"n{subscript(number)}" for number in itertools.count(1))
        self.public(next(name for name in names if name not in self._constants), format)
        self._record.moves[-1] = self._record.moves[-1]._replace(verb="draw")

    def _publish(self, name: str, block: Block) -> None:
        kind = self._constants[name]
        [label] = self._move("know", name, 1)
        if isinstance(kind, Format):
            self._record.formats[label] = kind
        else:
            self._record.values.setdefault(kind, label)
        self._tell(label, block)

    def _tell(self, name: str, block: Block) -> None:
        self._record.told.append(Named(name, block))
        self._world.tell(name, block)

    def _unique(self, name: str) -> str:
        while name in self._names:
            name += "'"
        self._names.add(name)
        return name

    def _move(self, verb: str, name: str, length: int) -> list[str]:
        name = self._unique(check_name(name))
        names = [name] if length == 1 else [self._unique(f"{name}[{i}]") for i in range(1, length + 1)]
        self._record.moves.append(Move(verb, name, names))
        return names


GameFunction: TypeAlias = Callable[[Game], None]
"""A game. It must do the same in each run, and keep no block from one run to the next."""


def unequal(these: Sequence[Block], those: Sequence[Block]) -> Condition:
    if len(these) != len(those):
        return True
    nowhere: Condition = False
    return reduce(operator.or_, (this != that for this, that in zip(these, those, strict=True)), nowhere)


def play(function: GameFunction, game: Game) -> Record:
    """Runs the function once."""
    if isinstance(function(game), Comparison | bool):  # type: ignore[func-returns-value]
        raise TypeError("a game's result is not its goal; pass the comparison to require")
    record = game._record
    if not record.goals and not record.conditions:
        raise ValueError("the game has no goal: it must call learn, challenge, require or differ")
    return record
