"""Published modes of authenticated encryption. Each takes full blocks."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .. import Aead, Block, Format, Primitives
from .macs import chain, pmac, polynomial, total

Blocks = list[Block]
Result = tuple[Blocks, Block]


def both_ways(run: Callable[..., Result], **options: Any) -> Aead:
    """From `run(g, nonce, data, blocks, seals)`, which gives the other side's blocks and the right tag."""
    return Aead(partial(run, seals=True), partial(_open, run), **options)


def _open(
    run: Callable[..., Result], g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, tag: Block
) -> Result:
    return run(g, nonce, data, blocks, seals=False)


def _triple(g: Primitives, block: Block) -> Block:
    return g.h(block) ^ block


def _ocb2(
    g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool, is_repaired: bool
) -> Result:
    E, D = g.cipher("E")
    *masks, last = (g.h(E(nonce), i) for i in range(1, len(blocks) + 1))
    out = [mask ^ (E if seals else D)(mask ^ block) for mask, block in zip(masks, blocks, strict=False)]
    out.append(blocks[-1] ^ E(last ^ g.public("len", value=128)) ^ (last if is_repaired else 0))
    tag = E(_triple(g, last) ^ total(blocks if seals else out))
    return out, tag ^ (pmac(g, data, _triple(g, _triple(g, E(0)))) if data else 0)


def _ocb3(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool) -> Result:
    """For nonces of 96 bits whose last six are zero, where the first offset is a whole value of E."""
    E, D = g.cipher("E")

    def offsets(start: Block, length: int) -> Blocks:
        return [start := start ^ g.h(E(0), 1 + (i & -i).bit_length()) for i in range(1, length + 1)]

    masks = offsets(E(nonce ^ 1 << 96), len(blocks))
    out = [mask ^ (E if seals else D)(mask ^ block) for mask, block in zip(masks, blocks, strict=True)]
    digest = total([E(mask ^ block) for mask, block in zip(offsets(0, len(data)), data, strict=True)])
    return out, E(total(blocks if seals else out) ^ masks[-1] ^ g.h(E(0))) ^ digest


def _gcm(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool) -> Result:
    """h multiplies by the hash key, which the model takes to be unrelated to E."""
    E = g.function("E")
    out = [block ^ E(nonce ^ counter) for counter, block in enumerate(blocks, 2)]
    lengths = 128 * len(data) << 64 | 128 * len(blocks)
    return out, polynomial(g, [*data, *(out if seals else blocks), lengths]) ^ E(nonce ^ 1)


def _ccm(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool) -> Result:
    """A nonce of 12 bytes and a tag of 16. Associated data would shift by two bytes, so there is none."""
    E, counters = g.function("E"), 0x02 << 120 ^ nonce
    out = [block ^ E(counters ^ i) for i, block in enumerate(blocks, 1)]
    first = 0x3A << 120 ^ nonce ^ 16 * len(blocks)
    return out, chain(E, [first, *(blocks if seals else out)]) ^ E(counters)


def _ctr_and_mac(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool) -> Result:
    """CCM with no flags, no length and no mask on the tag."""
    E = g.function("E")
    out = [block ^ E(nonce ^ i) for i, block in enumerate(blocks)]
    return out, chain(E, [nonce, *(blocks if seals else out)])


def _ifeed(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool) -> Result:
    E = g.function("E")
    U, out = E(nonce ^ 1 << 31), list[Block]()
    pad = E(g.h(E(0), 3) ^ U)
    for i, block in enumerate(blocks[:-1], 4):
        out.append(block ^ pad ^ g.h(E(0), i) ^ U)
        pad = E((block if seals else out[-1]) ^ g.h(E(0), i) ^ U)
    out.append(blocks[-1] ^ pad)
    inner = [E(block ^ g.h(E(0), i)) for i, block in enumerate(data[:-1], 3)]
    digest = E(total(inner) ^ data[-1] ^ g.h(E(0), 2)) if data else 0
    return out, E((blocks if seals else out)[-1] ^ g.h(E(0), 2) ^ U) ^ digest


def _ocb2_secrets(g: Primitives, nonce: Block) -> Blocks:
    return [g.function("E")(nonce)]


def _subkey(g: Primitives, nonce: Block) -> Blocks:
    return [g.function("E")(0)]


OCB2 = both_ways(partial(_ocb2, is_repaired=False), secrets=_ocb2_secrets)
OCB2F = both_ways(partial(_ocb2, is_repaired=True), secrets=_ocb2_secrets)
OCB3 = both_ways(_ocb3, nonce=Format(90, 6), secrets=_subkey)
GCM = both_ways(_gcm, nonce=Format(96, 32), h="secret")
CCM = both_ways(_ccm, nonce=Format(96, 24), has_data=False)
CTR_AND_MAC_ONE_KEY = both_ways(_ctr_and_mac, nonce=Format(96, 24), has_data=False)
IFEED = both_ways(_ifeed, nonce=Format(96, 32), secrets=_subkey)
