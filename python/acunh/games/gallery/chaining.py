"""Older ways to get integrity from one pass of encryption, and sound ones. None has associated data."""

from collections.abc import Callable
from functools import partial

from .. import Aead, Block, Primitives
from .aead import Blocks, Result, both_ways
from .macs import chain, total

Chaining = Callable[[Primitives, Block, Blocks, bool], Blocks]
"""It takes the IV, the blocks, and whether it encrypts."""


def cbc(g: Primitives, iv: Block, blocks: Blocks, seals: bool) -> Blocks:
    """C[i] = E(M[i] ⊕ C[i - 1])."""
    E, D = g.cipher("E")
    if seals:
        return [iv := E(iv ^ block) for block in blocks]
    return [D(block) ^ previous for block, previous in zip(blocks, [iv, *blocks], strict=False)]


def pcbc(g: Primitives, iv: Block, blocks: Blocks, seals: bool) -> Blocks:
    """C[i] = E(M[i] ⊕ M[i - 1] ⊕ C[i - 1])."""
    (E, D), out = g.cipher("E"), list[Block]()
    for block in blocks:
        out.append(E(iv ^ block) if seals else D(block) ^ iv)
        iv = block ^ out[-1]
    return out


def ige(g: Primitives, iv: Block, blocks: Blocks, seals: bool) -> Blocks:
    """C[i] = E(M[i] ⊕ C[i - 1]) ⊕ M[i - 1], where M[0] is a second, secret IV."""
    (E, D), out = g.cipher("E"), list[Block]()
    inner, outer = (iv, g.secret("M0")) if seals else (g.secret("M0"), iv)
    for block in blocks:
        out.append((E if seals else D)(block ^ inner) ^ outer)
        inner, outer = out[-1], block
    return out


def _iapm(g: Primitives, start: Block, blocks: Blocks, seals: bool, counts: bool) -> Blocks:
    """The last block has the mask of its place on the way in, and that of place 0 on the way out."""
    E, D = g.cipher("E")
    masks = [start ^ i if counts else g.h(start, i + 1) for i in range(len(blocks) + 1)]
    before, after = masks[1:], [*masks[1:-1], masks[0]]
    if seals:
        return [E(block ^ one) ^ other for block, one, other in zip(blocks, before, after, strict=True)]
    return [D(block ^ other) ^ one for block, one, other in zip(blocks, before, after, strict=True)]


def _constant(g: Primitives, message: Blocks) -> Block:
    return g.public("c")


def _checksum(g: Primitives, message: Blocks) -> Block:
    return total(message)


def _with_redundancy(mode: Chaining, check: Callable[[Primitives, Blocks], Block]) -> Aead:
    """Encrypts the message and then its check block, from an IV that is a secret function of the nonce."""

    def seal(g: Primitives, nonce: Block, data: Blocks, message: Blocks) -> Result:
        *blocks, tag = mode(g, g.function("F")(nonce), [*message, check(g, message)], True)
        return blocks, tag

    def open(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, tag: Block) -> Result:
        message = mode(g, g.function("F")(nonce), [*blocks, tag], False)[:-1]
        return message, seal(g, nonce, data, message)[1]

    return Aead(seal, open, has_data=False)


def _cbc_and_mac(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool, keys: int) -> Result:
    iv = g.function("F")(nonce)
    out = cbc(g, iv, blocks, seals)
    message = blocks if seals else out
    if keys == 1:
        return out, chain(g.function("E"), message, iv)
    return out, g.function("E3")(chain(g.function("E2"), [nonce, *message]))


def _wep(g: Primitives, nonce: Block, data: Blocks, blocks: Blocks, seals: bool, is_keyed: bool) -> Result:
    """h is one step of the CRC. The repair has a MAC in its place."""
    stream = partial(g.function("RC4", 2), nonce)
    out = [block ^ stream(place) for place, block in enumerate(blocks)]
    check: Block = 0
    for block in blocks if seals else out:
        check = g.function("MAC", 2)(check, block) if is_keyed else g.h(check ^ block)
    return out, check ^ stream(len(blocks))


PCBC_CONSTANT = _with_redundancy(pcbc, _constant)
IGE_CONSTANT = _with_redundancy(ige, _constant)
CBC_CONSTANT = _with_redundancy(cbc, _constant)
CBC_CHECKSUM = _with_redundancy(cbc, _checksum)
IAPM_COUNTING = _with_redundancy(partial(_iapm, counts=True), _checksum)
IAPM = _with_redundancy(partial(_iapm, counts=False), _checksum)
CBC_AND_MAC_ONE_KEY = both_ways(partial(_cbc_and_mac, keys=1), has_data=False)
CBC_AND_EMAC = both_ways(partial(_cbc_and_mac, keys=3), has_data=False)
WEP = both_ways(partial(_wep, is_keyed=False), has_data=False, h="linear")
WEP_WITH_MAC = both_ways(partial(_wep, is_keyed=True), has_data=False, h="linear")
