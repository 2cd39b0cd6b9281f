"""Which of the 64 hash functions of Preneel, Govaerts and Vandewalle resist collisions?

Each compresses by E(a, b) ⊕ c, where E is a public cipher, and a, b and c are each the chaining value H, the
message block M, their sum or a constant. Black, Rogaway and Shrimpton proved that 12 of the compression
functions resist collisions, and that 20 do when they are iterated from a fixed IV.
"""

from functools import partial, reduce
from itertools import combinations_with_replacement, product

from acunh.games import Block, Game, find_attack, sweep

Wiring = tuple[str, ...]
WIRINGS: list[Wiring] = list(product(["H", "M", "H ⊕ M", "v"], repeat=3))


def compress(g: Game, wiring: Wiring, state: Block, block: Block) -> Block:
    E, _ = g.cipher("E", keys=1, public=True)
    inputs = {"H": state, "M": block, "H ⊕ M": state ^ block, "v": g.public("v")}
    key, plain, added = (inputs[name] for name in wiring)
    return E(key, plain) ^ added


def free_start_collision(g: Game, wiring: Wiring) -> None:
    g.public("v")
    this, that = g.choose("X", 2), g.choose("Y", 2)
    g.differ(this, that)
    g.require(compress(g, wiring, *this) == compress(g, wiring, *that))


def collision(g: Game, wiring: Wiring, lengths: tuple[int, int]) -> None:
    g.public("v")
    start, this, that = g.public("IV"), g.choose("X", lengths[0]), g.choose("Y", lengths[1])
    step = partial(compress, g, wiring)
    g.differ(this, that)
    g.require(reduce(step, this, start) == reduce(step, that, start))


def classify(wiring: Wiring) -> str:
    if not find_attack(partial(free_start_collision, wiring=wiring), shorten=False):
        return "no collision"
    sizes = combinations_with_replacement([1, 2, 3], 2)
    if any(find_attack(partial(collision, wiring=wiring, lengths=it), shorten=False) for it in sizes):
        return "broken"
    return "no collision when iterated"


if __name__ == "__main__":
    classes = sweep(classify, WIRINGS)
    for (key, plain, added), verdict in zip(WIRINGS, classes, strict=True):
        if verdict != "broken":
            print(f"{f'E({key}, {plain}) ⊕ {added}':26}{verdict}")
    strong = classes.count("no collision")
    iterated = strong + classes.count("no collision when iterated")
    print(f"{strong} have no collision, and {iterated} none when iterated")
