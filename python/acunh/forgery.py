"""Searches a mode of operation, written on terms, for a forgery. It is one game of `acunh.games`.

A mode maps a nonce and a message to the blocks that are sent and their tag. The attacker asks for some
messages to be sealed, each made from what it has seen so far. It wins if it can then make blocks and a tag
that the mode would send for some message, and that it has not been sent.
"""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any, TypeAlias

from . import TERM, Function, Term, TermLike, constant, unknown, xor
from . import h as multiplied
from .games import Game, Multiplier
from .games._notation import atoms, divisor
from .games._search import Search
from .games._worlds import Terms

__all__ = ["Attack", "Mode", "MultiplierWarning", "Packet", "Query", "find_forgery"]

Mode: TypeAlias = Callable[[Term, list[Term]], tuple[Sequence[TermLike], TermLike]]
"""From a nonce and a message to the blocks that are sent and their tag. A MAC ignores the nonce."""


@dataclass(frozen=True)
class Packet:
    """What is sent. The nonce is None in a mode that has none."""

    nonce: Term | None
    blocks: tuple[Term, ...]
    tag: Term

    def _parts(self) -> list[Term]:
        return [*([] if self.nonce is None else [self.nonce]), *self.blocks, self.tag]

    def __str__(self) -> str:
        return f"{list(self.blocks)} with tag {self.tag}"


@dataclass(frozen=True)
class Query:
    """A recipe for each block of a message, and the answer, in which a constant names each new block."""

    message: tuple[Term, ...]
    answer: Packet


@dataclass(frozen=True)
class Attack:
    """Queries and a forgery. Each recipe is a term over the public constants and earlier answers."""

    queries: tuple[Query, ...]
    forgery: Packet

    def __str__(self) -> str:
        def under(packet: Packet) -> str:
            return "" if packet.nonce is None else f" under {packet.nonce}"

        lines = [f"ask   {list(it.message)}{under(it.answer)}, get {it.answer}" for it in self.queries]
        return "\n".join([*lines, f"forge {self.forgery}{under(self.forgery)}"])


class MultiplierWarning(UserWarning):
    """No forgery was found with h kept from the attacker, and nothing said that h is secret."""


def find_forgery(
    mode: Mode,
    queries: Sequence[int],
    forged: int,
    *,
    doublings: int | None = None,
    h: Multiplier | None = None,
    secret: Iterable[Term] = (),
    reuse_nonce: bool = False,
    timeout: float | None = None,
) -> Attack | None:
    """An attack within the bounds, or None if there is none. Raises `Stopped` if a limit leaves that open.

    `queries` has the number of blocks in each message that is asked for, and `forged` that in the forgery.
    The attacker knows the mode's constants but for the `secret` ones, one more block `a`, the nonces and the
    answers, and applies the functions that are `public`. Any other unary function is a cipher, with an
    inverse. `h` says what the multiplier is, as for `find_attack`. Without it, the attacker may apply h up to
    `doublings` times to what it knows, and by default never. Each query has a new nonce, unless
    `reuse_nonce`. The forgery may have any of those, or a new one. `timeout` is in seconds; 0 is no limit.
    """
    if min(*queries, forged, 1) < 1 or (doublings or 0) < 0:
        raise ValueError("a message has at least one block, and the doublings cannot be negative")
    if h is not None and doublings is not None:
        raise ValueError("give either h, which says what the multiplier is, or a bound on the doublings")
    world = Terms("secret" if h is None else h)
    game = _Forgery(world, mode, queries, forged, doublings or 0, list(secret), reuse_nonce)
    only_adds = h is None and not any(
        part.function is not None and part.function.public for part in game.parts
    )
    recipes = Search(game, world, only_adds).run(timeout, shorten=True)
    if recipes is not None:
        return game.describe(recipes)
    if h is None and doublings is None and any(part.kind == "h" for part in game.parts):
        message = (
            "the mode has no forgery if the attacker cannot apply h; "
            'pass h="secret" if that is so, and h="doubling" or h="linear" if it is not'
        )
        warnings.warn(message, MultiplierWarning, stacklevel=2)
    return None


def _message(stem: str, length: int) -> list[Term]:
    """The unknowns that `Game.choose` makes for a list of this name."""
    return [unknown(stem if length == 1 else f"{stem}[{place}]") for place in range(1, length + 1)]


def _seal(mode: Mode, nonce: Term, message: list[Term]) -> Packet:
    result: Any = mode(nonce, list(message))
    if not isinstance(result, Iterable) or len(result := tuple(result)) != 2:
        raise TypeError(f"a mode must return a pair of a list of blocks and a tag, and returned {result!r}")
    sent, last = result
    if not isinstance(sent, Iterable):
        raise TypeError(f"a mode's first result must be a list of blocks, and is {sent!r}")
    blocks = [_block(block, f"block {place}") for place, block in enumerate(sent, 1)]
    tag = _block(last, "the tag")
    inner = [atom for block in [*blocks, tag] for atom in block.subexpressions()]
    for atom in inner:
        if atom.kind in ("unknown", "boolean") and atom not in {nonce, *message}:
            raise ValueError(
                f"the mode has the unknown {atom}, whose value the search would pick; "
                "make it a constant, and list that in `secret` if it is a key"
            )
    return Packet(nonce if nonce in set(inner) else None, tuple(blocks), tag)


def _block(value: object, place: str) -> Term:
    if isinstance(value, Term) or (isinstance(value, int) and value == 0):
        return xor(value)
    raise TypeError(f"{place} of what the mode sends must be a term or 0, and is {value!r}")


class _Forgery:
    """The game. The mode has been run on the terms that the game's own calls then make."""

    def __init__(
        self,
        world: Terms,
        mode: Mode,
        queries: Sequence[int],
        forged: int,
        doublings: int,
        secret: list[Term],
        reuse_nonce: bool,
    ) -> None:
        self.world, self.doublings = world, doublings
        nonces = [constant(f"N{1 if reuse_nonce else number}") for number in range(1, len(queries) + 1)]
        self.messages = [_message(f"M{number}", length) for number, length in enumerate(queries, 1)]
        self.answers = [_seal(mode, *call) for call in zip(nonces, self.messages, strict=True)]
        self.forged = _message("M*", forged)
        self.forgery = _seal(mode, unknown("N*"), self.forged)
        self.nonces = [] if self.forgery.nonce is None else [*dict.fromkeys(nonces), constant("N")]
        blocks = (block for packet in [*self.answers, self.forgery] for block in packet._parts())
        self.parts = dict.fromkeys(
            it for block in blocks for it in block.subexpressions() if isinstance(it, Term)
        )
        constants = dict.fromkeys(part for part in self.parts if part.kind == "constant")
        for key in secret:
            if not isinstance(key, Term) or key not in constants:
                raise ValueError(f"{key!r} is to be secret, but is no constant of the mode")
        hidden = set(secret)
        self.public = [
            it for it in dict.fromkeys([constant("a"), *constants, *self.nonces]) if it not in hidden
        ]
        self.taken = {part.name for part in constants}
        self.names: dict[Term, Term] = {}
        """For each name in the game, how a recipe of the result writes it."""

    def __call__(self, g: Game) -> None:
        block = self.world.block
        for function in dict.fromkeys(part.function for part in self.parts):
            if function is not None and _is_cipher(function):
                self.world.invert(function)
        for term in self.public:
            self.tell(g, term, term)
        own: set[Term] = set()
        self.received: list[Packet] = []
        for number, (message, answer) in enumerate(zip(self.messages, self.answers, strict=True), 1):
            g.choose(f"M{number}", len(message))
            own.update(message)
            names = [*(f"C{number}_{place}" for place in range(1, len(answer.blocks) + 1)), f"T{number}"]
            pairs = zip([*answer.blocks, answer.tag], names, strict=True)
            *blocks, tag = (term if term in own else self.receive(g, term, name) for term, name in pairs)
            self.received.append(Packet(answer.nonce, tuple(blocks), tag))
        sent = set(self.forgery.blocks)
        for term in self.forged:
            (g.choose if term in sent else g.unknown)(str(term.name))
        if self.forgery.nonce is not None:
            nonce = g.unknown("N*")
            g.require(reduce(or_, (nonce == block(it) for it in self.nonces)))
        for place, term in enumerate([*self.forgery.blocks, self.forgery.tag]):
            g.learn(block(term), f"sent {place}")
        for answer in self.answers:
            g.differ([*map(block, answer._parts())], [*map(block, self.forgery._parts())])

    def tell(self, g: Game, term: Term, name: Term) -> None:
        for power in range(self.doublings + 1):
            label = f"seen {len(self.names)}"
            self.names[constant(label)] = multiplied(name, power)
            g.reveal(label, self.world.block(multiplied(term, power)))

    def receive(self, g: Game, term: Term, name: str) -> Term:
        if name in self.taken:
            raise ValueError(f"the mode has a constant {name}, which is needed as the name of an answer")
        self.tell(g, term, constant(name))
        return constant(name)

    def describe(self, recipes: dict[str, Term]) -> Attack:
        """The attacker's fresh values become a2, a3 and so on, and a division becomes `divide_by_p`."""
        names, fresh = dict(self.names), (f"a{it}" for it in range(2, 1 << 30) if f"a{it}" not in self.taken)

        def written(name: str | None) -> Term:
            recipe = recipes[str(name)]
            for atom in atoms(recipe):
                if atom.kind == "parameter" and atom not in names:
                    names[atom] = constant(next(fresh))
                elif atom.function is not None and (polynomial := divisor(atom.function)) is not None:
                    [dividend] = (it.substitute(names) for it in atom.arguments if isinstance(it, Term))
                    names[atom] = Function(f"divide_by_{polynomial}", 1)(dividend)
            names[constant(str(name))] = recipe.substitute(names)
            return names[constant(str(name))]

        queries, own = [], dict[Term, Term]()
        for message, answer in zip(self.messages, self.received, strict=True):
            own |= {block: written(block.name) for block in message}
            *blocks, tag = (own.get(block, block) for block in [*answer.blocks, answer.tag])
            queries.append(Query(tuple(own[it] for it in message), Packet(answer.nonce, tuple(blocks), tag)))
        for block in self.forged:
            if block in set(self.forgery.blocks):
                written(block.name)
        *blocks, tag = (written(f"sent {place}") for place in range(len(self.forgery.blocks) + 1))
        return Attack(tuple(queries), Packet(recipes.get("N*"), tuple(blocks), tag))


def _is_cipher(function: Function) -> bool:
    return not function.public and function.domain == (TERM,) and function.sort == TERM
