"""Searches a mode of operation for a forgery.

A mode maps a nonce and a message to the blocks that are sent and their tag. The attacker asks for some
messages to be sealed, each made by XOR from what it has seen so far. It wins if it can then make, in the same
way, blocks and a tag that the mode would send for some message, and that it has not been sent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

from . import And, Or, Solver, Stopped, Term, TermLike, Verdict, constant, h, in_span, unknown, xor

__all__ = ["Attack", "Mode", "Packet", "Query", "find_forgery"]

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


def find_forgery(
    mode: Mode,
    queries: Sequence[int],
    forged: int,
    *,
    doublings: int = 0,
    reuse_nonce: bool = False,
    timeout: float | None = None,
) -> Attack | None:
    """An attack within the bounds, or None if there is none. Raises `Stopped` if a limit leaves that open.

    `queries` has the number of blocks in each message that is asked for, and `forged` that in the forgery.
    The attacker may apply h up to `doublings` times to what it knows: the mode's constants, one more block
    `a`, the nonces and the answers. Each query has a new nonce, unless `reuse_nonce`. The forgery may have
    any of those, or a new one. `timeout` is in seconds, for each check; 0 is no limit.
    """
    if min(*queries, forged, 1) < 1 or doublings < 0:
        raise ValueError("a message has at least one block, and the doublings cannot be negative")
    nonces = [constant(f"N{1 if reuse_nonce else number}") for number in range(1, len(queries) + 1)]
    messages = [_blocks(f"M{number}", length) for number, length in enumerate(queries, 1)]
    answers = [_seal(mode, nonce, message) for nonce, message in zip(nonces, messages, strict=True)]
    forgery = _seal(mode, unknown("N*"), _blocks("M*", forged))
    nonces = [] if forgery.nonce is None else [*nonces, constant("N")]
    public = [constant("a"), *_constants([*answers, forgery]), *nonces]

    solver = Solver(timeout=timeout)
    attacker = _Attacker(solver, doublings, public)
    named = []
    for number, (message, answer) in enumerate(zip(messages, answers, strict=True), 1):
        attacker.make(message)
        named.append(attacker.receive(answer, number))
    attacker.make([*forgery.blocks, forgery.tag])
    if forgery.nonce is not None:
        solver.add(Or(forgery.nonce == nonce for nonce in nonces))
    for answer in answers:
        if len(answer._parts()) == len(forgery._parts()):
            solver.add(~And(old == new for old, new in zip(answer._parts(), forgery._parts(), strict=True)))

    verdict = solver.check()
    if verdict == Verdict.UNKNOWN:
        raise Stopped("the search for a forgery did not finish", str(solver.reason_unknown()))
    if verdict == Verdict.UNSAT:
        return None

    def read_attack() -> Attack:
        steps = (
            Query(tuple(map(attacker.recipe, message)), attacker.describe(answer))
            for message, answer in zip(messages, named, strict=True)
        )
        return Attack(tuple(steps), attacker.describe(forgery))

    # An attack is easier to check if it asks for plain messages, so each block gets the plainest that works.
    attack = read_attack()
    for block in chain(*messages):
        for wish in (block == 0, block == constant("a"), in_span(block, public)):
            if solver.check(wish) == Verdict.SAT:
                attack = read_attack()
                solver.add(wish)
                break
    return attack


def _blocks(stem: str, length: int) -> list[Term]:
    return [unknown(f"{stem}_{place}") for place in range(1, length + 1)]


def _seal(mode: Mode, nonce: Term, message: list[Term]) -> Packet:
    sent, last = mode(nonce, list(message))
    *blocks, tag = (xor(part) for part in [*sent, last])
    has_nonce = any(nonce in part.subexpressions() for part in [*blocks, tag])
    return Packet(nonce if has_nonce else None, tuple(blocks), tag)


def _constants(packets: list[Packet]) -> list[Term]:
    parts = (part for packet in packets for block in packet._parts() for part in block.subexpressions())
    return [part for part in parts if isinstance(part, Term) and part.kind == "constant"]


class _Attacker:
    """What the attacker knows, and from what it made each block."""

    def __init__(self, solver: Solver, doublings: int, public: list[Term]) -> None:
        self.solver, self.doublings = solver, doublings
        self.public = set(public)
        self.names: dict[Term, Term] = {}
        """For each term that it knows, how a recipe writes it."""
        self.sources: dict[Term, list[Term]] = {}
        """For each block that it has made, what it knew then."""
        for term in public:
            self.learn(term, term)

    def learn(self, term: Term, name: Term) -> None:
        for power in range(self.doublings + 1):
            self.names.setdefault(h(term, power), h(name, power))

    def make(self, blocks: list[Term]) -> None:
        known = list(self.names)
        for block in blocks:
            self.solver.add(in_span(block, known))
            self.sources.setdefault(block, known)

    def receive(self, answer: Packet, number: int) -> Packet:
        """The answer, with a name for each block that is not one of the attacker's own."""

        def named(term: Term, name: Term) -> Term:
            if name in self.public:
                raise ValueError(f"the mode has a constant {name}, which is needed as the name of an answer")
            if term in self.sources:
                return term
            self.learn(term, name)
            return name

        blocks = [
            named(block, constant(f"C{number}_{place}")) for place, block in enumerate(answer.blocks, 1)
        ]
        return Packet(answer.nonce, tuple(blocks), named(answer.tag, constant(f"T{number}")))

    def recipe(self, block: Term) -> Term:
        """After SAT. A name is its own recipe."""
        if block not in self.sources:
            return block
        summands = self.solver.recipe(block, self.sources[block])
        assert summands is not None, "the block was asserted to be in this span"
        return xor(self.names[summand] for summand in summands)

    def describe(self, packet: Packet) -> Packet:
        nonce = None if packet.nonce is None else self.solver.value(packet.nonce)
        return Packet(nonce, tuple(map(self.recipe, packet.blocks)), self.recipe(packet.tag))
