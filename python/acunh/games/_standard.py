"""The standard games on a scheme, each for a fixed list of queries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from ._blocks import Block, as_blocks, check_option, count
from ._game import Game
from ._schemes import Aead, Blocks, Packet, Scheme, TweakableCipher

Goal: TypeAlias = Literal[
    "forgery", "universal forgery", "plaintext recovery", "secret recovery", "distinguishing"
]
"""What the attacker is after. The manual defines each."""

Nonces: TypeAlias = Literal["random", "chosen", "repeated"]
"""The sender draws each nonce, or the attacker chooses it but never twice, or it chooses freely."""


class Query(NamedTuple):
    """The lengths, in blocks, of a message and its associated data. One that `opens` goes the other way."""

    blocks: int
    data: int = 0
    opens: bool = False

    @property
    def size(self) -> int:
        """One for the call, one for each block of the message, and two for each of associated data."""
        return 1 + self.blocks + 2 * self.data


def has_target(goal: Goal) -> bool:
    return goal not in ("secret recovery", "distinguishing")


@dataclass(frozen=True)
class StandardGame:
    """A game for `find_attack`, to be played with the scheme's `h`. A number stands for a `Query` of it.

    `target` is the shape of what is forged or recovered, for the goals that have one.
    """

    scheme: Scheme
    goal: Goal
    queries: Sequence[Query | int]
    target: Query | int = 1
    nonces: Nonces = "chosen"

    def __post_init__(self) -> None:
        check_option(self.goal, Goal, "a goal")
        check_option(self.nonces, Nonces, "nonces")
        if not isinstance(self.scheme, Scheme):
            raise TypeError(f"expected an Aead, a Mac or a TweakableCipher, and found {self.scheme!r}")
        if self.goal == "plaintext recovery" and not self.scheme._hides:
            raise ValueError("a MAC has no plaintext to recover")
        for query in self._shapes:
            if count(query.blocks, "the length of a message") not in self.scheme.lengths:
                raise ValueError(f"the scheme takes no message of {query.blocks} blocks")
            if count(query.data, "the length of associated data") and not self.scheme._takes_data:
                raise ValueError("the scheme takes no associated data")

    @property
    def size(self) -> int:
        """The sizes of the queries and the target together."""
        return sum(query.size for query in self._shapes)

    @property
    def _shapes(self) -> list[Query]:
        return [_query(it) for it in [*self.queries, *[self.target] * has_target(self.goal)]]

    def __call__(self, g: Game) -> None:
        oracles, target = _Oracles(g, self), _query(self.target)
        given = oracles.give(target) if self.goal in ("universal forgery", "plaintext recovery") else None
        for number, query in enumerate(map(_query, self.queries), 1):
            (oracles.open if query.opens else oracles.seal)(str(number), query)
        if given is not None and self.goal == "plaintext recovery":
            g.learn_any(given.message, "M*")
        elif given is not None:
            oracles.forge_given(given)
        elif self.goal == "forgery":
            oracles.forge(target)
        elif self.goal == "secret recovery":
            g.learn_any(oracles.secrets())


def _query(query: Query | int) -> Query:
    return query if isinstance(query, Query) else Query(query)


class _Call(NamedTuple):
    nonce: Block
    data: Blocks
    message: Blocks
    packet: Packet
    is_sealing: bool = True

    @property
    def plain(self) -> Blocks:
        return [self.nonce, *self.data, *self.message]

    @property
    def sent(self) -> Blocks:
        return [self.nonce, *self.data, *self.packet.blocks, *self.packet.tag]


class _Oracles:
    """No query is one whose answer the attacker has from an earlier call, in either direction."""

    def __init__(self, g: Game, game: StandardGame) -> None:
        self.g, self.scheme, self.goal = g, game.scheme, game.goal
        self.is_cipher = isinstance(self.scheme, TweakableCipher)
        self.nonces = "repeated" if self.is_cipher or self.scheme._nonce is None else game.nonces
        self.stem = "T" if self.is_cipher else "N"
        self.calls: list[_Call] = []

    def nonce(self, suffix: str, is_drawn: bool) -> Block:
        name, format = self.stem + suffix, self.scheme._nonce
        if format is None:
            return 0
        return self.g.public(name, format) if is_drawn else self.g.choose(name, format=format)

    def peers(self, call: _Call) -> list[_Call]:
        return [earlier for earlier in self.calls if len(earlier.data) == len(call.data)]

    def check_new(self, call: _Call, keeps_nonces_apart: bool) -> None:
        if keeps_nonces_apart and self.nonces == "chosen":
            for earlier in self.calls:
                if earlier.is_sealing:
                    self.g.differ(earlier.nonce, call.nonce)
        for earlier in self.peers(call):
            if not call.is_sealing:
                self.g.differ(earlier.sent, call.sent)
            elif self.nonces == "repeated" or not keeps_nonces_apart or not earlier.is_sealing:
                self.g.differ(earlier.plain, call.plain)

    def sealed(self, suffix: str, query: Query, is_drawn: bool) -> _Call:
        """A drawn nonce is shown only once the message is fixed."""
        nonce = 0 if is_drawn else self.nonce(suffix, False)
        data, message = self.g.choose(f"A{suffix}", query.data), self.g.choose(f"M{suffix}", query.blocks)
        nonce = self.nonce(suffix, True) if is_drawn else nonce
        return _Call(nonce, data, message, self.scheme._seal(self.g, nonce, data, message))

    def show(self, suffix: str, packet: Packet) -> None:
        show = self.g.challenge if self.goal == "distinguishing" else self.g.reveal
        show(f"C{suffix}", packet.blocks)
        if packet.tag:
            show(f"T{suffix}", packet.tag)

    def seal(self, suffix: str, query: Query) -> None:
        call = self.sealed(suffix, query, self.nonces == "random")
        self.check_new(call, True)
        self.show(suffix, call.packet)
        self.calls.append(call)

    def opened(self, suffix: str, query: Query) -> _Call:
        """A packet that is new and that the receiver accepts. A refusal would tell the attacker nothing."""
        g, shape = self.g, self.scheme._trial(query.blocks, query.data)
        nonce, data = self.nonce(suffix, False), g.choose(f"A{suffix}", query.data)
        blocks = g.choose(f"C{suffix}", len(shape.blocks))
        packet = Packet(blocks, g.choose(f"T{suffix}", 1) if shape.tag else [])
        message, is_accepted = self.scheme._open(g, nonce, data, packet)
        g.require(is_accepted)
        call = _Call(nonce, data, message, packet, is_sealing=False)
        self.check_new(call, False)
        return call

    def open(self, suffix: str, query: Query) -> None:
        call = self.opened(suffix, query)
        is_challenge = self.goal == "distinguishing" and self.is_cipher
        (self.g.challenge if is_challenge else self.g.reveal)(f"M{suffix}", call.message)
        self.calls.append(call)

    def give(self, target: Query) -> _Call:
        """The random target. The attacker sees its message or its packet, whichever it is not to find."""
        g, is_hidden = self.g, self.goal == "plaintext recovery"

        def names(stem: str, length: int) -> list[str]:
            return [stem] if length == 1 else [f"{stem}[{place}]" for place in range(1, length + 1)]

        nonce, data = self.nonce("*", True), [g.public(name) for name in names("A*", target.data)]
        message = [(g.secret if is_hidden else g.public)(name) for name in names("M*", target.blocks)]
        call = _Call(nonce, data, message, self.scheme._seal(g, nonce, data, message))
        if is_hidden:
            self.show("*", call.packet)
        self.calls.append(call)
        return call

    def forge_given(self, call: _Call) -> None:
        for place, block in enumerate(call.packet.blocks, 1):
            self.g.learn(block, "C*" if len(call.packet.blocks) == 1 else f"C*[{place}]")
        for block in call.packet.tag:
            self.g.learn(block, "T*")

    def forge(self, target: Query) -> None:
        if isinstance(self.scheme, Aead):
            self.opened("*", target)
        else:
            call = self.sealed("*", target, False)
            self.check_new(call, False)
            self.forge_given(call)

    def secrets(self) -> Blocks:
        """The secret constants, and what the scheme lists for each nonce that was used."""
        listed, g = self.scheme.secrets, self.g
        blocks = [g.secret(name) for name in self.scheme._keys]
        if listed is not None:
            for call in self.calls:
                blocks += as_blocks(listed(g, call.nonce), "the result of secrets")
        return blocks
