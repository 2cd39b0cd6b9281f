"""Tweakable ciphers, on one block and on many."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .. import Block, Primitives, TweakableCipher
from .aead import Blocks
from .macs import polynomial


def _both_ways(run: Callable[..., Blocks], **options: Any) -> TweakableCipher:
    return TweakableCipher(partial(run, forward=True), partial(run, forward=False), **options)


def _cipher(g: Primitives, forward: bool, name: str = "E") -> Callable[..., Block]:
    return g.cipher(name)[0 if forward else 1]


def _xex(g: Primitives, tweak: Block, blocks: Blocks, forward: bool, first: int, key: str) -> Blocks:
    """A sector, whose block i has the mask 2^(first + i) times the enciphered tweak."""
    masks = [g.h(g.function(key)(tweak), first + i) for i in range(len(blocks))]
    return [mask ^ _cipher(g, forward)(mask ^ block) for mask, block in zip(masks, blocks, strict=True)]


def _xex_secrets(g: Primitives, tweak: Block) -> Blocks:
    return [g.function("E")(tweak)]


def _lrw(g: Primitives, tweak: Block, blocks: Blocks, forward: bool, masks_output: bool) -> Blocks:
    before, after = g.h(tweak), g.h(tweak) if masks_output else 0
    before, after = (before, after) if forward else (after, before)
    return [_cipher(g, forward)(blocks[0] ^ before) ^ after]


def _tweak_added(g: Primitives, tweak: Block, blocks: Blocks, forward: bool) -> Blocks:
    return [_cipher(g, forward)(blocks[0] ^ tweak) ^ tweak]


def _lrw1(g: Primitives, tweak: Block, blocks: Blocks, forward: bool) -> Blocks:
    E = _cipher(g, forward)
    return [E(tweak ^ E(blocks[0]))]


def _feistel(g: Primitives, tweak: Block, blocks: Blocks, forward: bool, rounds: int) -> Blocks:
    left, right = blocks
    for i in range(rounds) if forward else reversed(range(rounds)):
        left, right = right, left ^ g.function(f"F{i}", 2)(tweak, right)
    return [right, left]


def _xcb(g: Primitives, tweak: Block, blocks: Blocks, forward: bool) -> Blocks:
    """XCBv2 on one or two blocks, with one hash key, constants for the lengths and a function for CTR."""

    def digest(side: int, rest: Blocks) -> Block:
        body = g.h(rest[0], 3) if rest else 0
        return g.h(tweak, 2 + side + len(rest)) ^ body ^ g.h(g.public(f"len{side}"))

    (first, last), sides = (("Ke", "Kd"), (1, 2)) if forward else (("Kd", "Ke"), (2, 1))
    middle = _cipher(g, True, first)(blocks[0]) ^ digest(sides[0], blocks[1:])
    rest = [block ^ g.function("CTR")(middle) for block in blocks[1:]]
    return [_cipher(g, False, last)(middle ^ digest(sides[1], rest)), *rest]


def _little_endian(number: int) -> int:
    return int.from_bytes(number.to_bytes(16, "little"), "big")


def hctr2(g: Primitives, tweak: Block, blocks: Blocks, forward: bool, tweak_bits: int = 128) -> Blocks:
    """h is POLYVAL's multiplication by the hash key, which the model takes to be unrelated to E."""
    E, header = g.function("E"), [_little_endian(2 * tweak_bits + 2), tweak]
    before = blocks[0] ^ polynomial(g, [*header, *blocks[1:]])
    after = _cipher(g, forward)(before)
    start = before ^ after ^ E(_little_endian(1))
    rest = [block ^ E(start ^ _little_endian(i)) for i, block in enumerate(blocks[1:], 1)]
    return [after ^ polynomial(g, [*header, *rest]), *rest]


def _cmc(g: Primitives, tweak: Block, blocks: Blocks, forward: bool) -> Blocks:
    E, start = _cipher(g, forward), g.function("Et")(tweak)
    state = start
    top = [state := E(state ^ block) for block in blocks]
    bottom = [block ^ g.h(top[0] ^ top[-1]) for block in reversed(top)]
    return [E(block) ^ previous for block, previous in zip(bottom, [start, *bottom], strict=False)]


XEX_UNSHIFTED = _both_ways(partial(_xex, first=0, key="E"), secrets=_xex_secrets, lengths=[1])
XEX = _both_ways(partial(_xex, first=1, key="E"), secrets=_xex_secrets, lengths=[1])
XTS = _both_ways(partial(_xex, first=0, key="E2"))
LRW_INPUT_ONLY = _both_ways(partial(_lrw, masks_output=False), h="secret", lengths=[1])
LRW2 = _both_ways(partial(_lrw, masks_output=True), h="secret", lengths=[1])
LRW1 = _both_ways(_lrw1, lengths=[1])
TWEAK_ADDED = _both_ways(_tweak_added, lengths=[1])
FEISTEL = {rounds: _both_ways(partial(_feistel, rounds=rounds), lengths=[2]) for rounds in range(1, 5)}
XCB = _both_ways(_xcb, h="secret", lengths=[1, 2])
HCTR2 = _both_ways(hctr2, h="secret")
CMC = _both_ways(_cmc, lengths=range(2, 256))
