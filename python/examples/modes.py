"""Classifies every mode of up to five operations from XOR, E and doubling: `modes.py [OPERATIONS]`.

A mode is a circuit from a state s and a message block M to a ciphertext block C and the next state. The first
state is a secret function of the nonce, and the tag is another of the last state. Circuits that compute the
same are one mode. Both C and the next state must depend on both s and M.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from acunh import Function, Term, constants, h
from acunh.games import Block, Game, Multiplier, find_attack, sweep

Operation = tuple[str, int, int]
"""Its kind and the wires that it reads. Wire 0 is s, wire 1 is M, and each operation adds one."""


class Mode(NamedTuple):
    operations: tuple[Operation, ...]
    output: int
    state: int
    text: str

    def step(self, g: Game, E: Callable[[Block], Block], state: Block, block: Block) -> tuple[Block, Block]:
        wires = [state, block]
        for kind, i, j in self.operations:
            wires.append(
                wires[i] ^ wires[j] if kind == "xor" else E(wires[i]) if kind == "E" else g.h(wires[i])
            )
        return wires[self.output], wires[self.state]

    def seal(self, g: Game, nonce: Block, message: list[Block]) -> list[Block]:
        state, blocks = g.function("start")(nonce), []
        for block in message:
            output, state = self.step(g, g.cipher("E")[0], state, block)
            blocks.append(output)
        return [*blocks, g.function("finish")(state)]


def modes(most: int) -> list[Mode]:
    """The smallest circuit for each pair of terms."""
    E, (s, M) = Function("E", 1), constants("s M")

    def mixes(wire: Term) -> bool:
        return {s, M} <= set(wire.subexpressions())

    def extensions(wires: tuple[Term, ...]) -> Iterator[tuple[Operation, Term]]:
        for i, wire in enumerate(wires):
            yield from [(("E", i, i), E(wire)), (("double", i, i), h(wire))]
        for i, j in combinations(range(len(wires)), 2):
            yield ("xor", i, j), wires[i] ^ wires[j]

    found: dict[tuple[Term, Term], Mode] = {}
    circuits: list[tuple[tuple[Operation, ...], tuple[Term, ...]]] = [((), (s, M))]
    for size in range(most + 1):
        larger = {}
        for operations, wires in circuits:
            unread = set(range(2, len(wires))) - {wire for _, *read in operations for wire in read}
            for i, j in product(range(len(wires)), repeat=2) if len(unread) <= 2 else []:
                pair = wires[i], wires[j]
                if unread <= {i, j} and pair not in found and all(map(mixes, pair)):
                    found[pair] = Mode(operations, i, j, f"C = {pair[0]}, s' = {pair[1]}")
            for operation, wire in extensions(wires) if size < most else []:
                if len(key := frozenset([*wires, wire])) > len(wires):
                    larger[key] = (*operations, operation), (*wires, wire)
        circuits = list(larger.values())
    return list(found.values())


def decryption(g: Game, mode: Mode) -> None:
    """The receiver is an attacker who has the key and the state."""
    message = g.secret("M")
    g.reveal("C", mode.step(g, g.cipher("E", public=True)[0], g.public("s"), message)[0])
    g.learn(message)


def forgery(g: Game, mode: Mode, blocks: int) -> None:
    """One query of two blocks, and then a new ciphertext under the same nonce."""
    nonce = g.public("N")
    sent = g.reveal("C", mode.seal(g, nonce, g.choose("M", 2)))
    forged = mode.seal(g, nonce, [g.unknown(f"M*{place}") for place in range(blocks)])
    g.differ(sent, forged)
    for block in forged:
        g.learn(block)


def distinguishing(g: Game, mode: Mode) -> None:
    for query in "12":
        g.challenge(f"C{query}", mode.seal(g, g.public(f"N{query}"), g.choose(f"M{query}", 2)))


def classify(mode: Mode) -> str:
    def is_won(game: Callable[..., None], kind: Multiplier = "doubling", **options: int) -> bool:
        return find_attack(partial(game, mode=mode, **options), kind, timeout=10, shorten=False) is not None

    if not is_won(decryption):
        return "cannot be decrypted"
    if any(is_won(forgery, blocks=blocks) for blocks in (1, 2, 3)):
        return "forgeable"
    # A term can be divided only where that comes out even, so the search misses some of these decryptions.
    if not is_won(decryption, "linear"):
        return "left open, as its decryption divides"
    return "distinguishable, with no forgery" if is_won(distinguishing) else "no attack of this size"


if __name__ == "__main__":
    everything = modes(int(sys.argv[1]) if sys.argv[1:] else 5)
    classes = [it if isinstance(it, str) else "not decided" for it in sweep(classify, everything)]
    print(f"{len(everything)} modes")
    for name, number in Counter(classes).most_common():
        print(f"{number:6} {name}, such as {everything[classes.index(name)].text}")
