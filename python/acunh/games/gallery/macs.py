"""Message authentication codes, broken and sound. Each takes full blocks."""

from collections.abc import Callable
from functools import partial, reduce
from operator import xor

from .. import BLOCK, Block, Mac, Primitives

Function = Callable[..., Block]


def total(blocks: list[Block]) -> Block:
    """Their XOR."""
    return reduce(xor, blocks, 0)


def chain(E: Function, message: list[Block], start: Block = 0, last_mask: Block = 0) -> Block:
    """The last block of CBC, with a mask on the last block of the message."""
    for block in message[:-1]:
        start = E(start ^ block)
    return E(start ^ message[-1] ^ last_mask)


def _cbc_mac(g: Primitives, message: list[Block]) -> Block:
    return chain(g.function("E"), message)


def _emac(g: Primitives, message: list[Block]) -> Block:
    return g.function("E2")(_cbc_mac(g, message))


def _from_iv(g: Primitives, nonce: Block, message: list[Block], is_enciphered: bool) -> Block:
    E = g.function("E")
    return g.function("E2")(chain(E, message, E(nonce) if is_enciphered else nonce))


def _with_length(g: Primitives, message: list[Block], is_first: bool) -> Block:
    length = g.public(f"len{len(message)}", value=128 * len(message))
    return _cbc_mac(g, [length, *message] if is_first else [*message, length])


def _omac(g: Primitives, message: list[Block], doublings: int) -> Block:
    E = g.function("E")
    return chain(E, message, last_mask=g.h(E(0), doublings))


def _xcbc(g: Primitives, message: list[Block], is_secret: bool) -> Block:
    return chain(g.function("E"), message, last_mask=g.secret("K2") if is_secret else g.public("K2"))


def pmac(g: Primitives, message: list[Block], base: Block, triples: bool = True) -> Block:
    """Block i has the mask 2^i·base, and the last has 3·2^m·base."""
    E = g.function("E")
    *masks, last = (g.h(base, i) for i in range(1, len(message) + 1))
    inner = [E(mask ^ block) for mask, block in zip(masks, message, strict=False)]
    return E(total(inner) ^ message[-1] ^ last ^ (g.h(last) if triples else 0))


def _pmac(g: Primitives, message: list[Block], triples: bool) -> Block:
    return pmac(g, message, g.function("E")(0), triples)


def _xor_mac(g: Primitives, message: list[Block]) -> Block:
    return total([g.function("F", 2)(place, block) for place, block in enumerate(message, 1)])


def _counter_xor_mac(g: Primitives, nonce: Block, message: list[Block]) -> Block:
    return g.function("F", 2)(0, nonce) ^ _xor_mac(g, message)


def _hashed(g: Primitives, message: list[Block], start: str | None, has_finish: bool) -> Block:
    f = g.function("f", 2, public=True)
    digest = reduce(f, message, g.secret(start) if start else g.public("IV"))
    return f(g.secret("K2"), digest) if has_finish else digest


def polynomial(g: Primitives, blocks: list[Block]) -> Block:
    """Horner's rule in h, with no constant term."""
    digest: Block = 0
    for block in blocks:
        digest = g.h(digest ^ block)
    return digest


def _wegman_carter(g: Primitives, nonce: Block, message: list[Block], has_length: bool) -> Block:
    length: list[Block] = [128 * len(message)] if has_length else []
    return polynomial(g, [*message, *length]) ^ g.function("E")(nonce)


CBC_MAC = Mac(_cbc_mac)
EMAC = Mac(_emac)
EMAC_FROM_IV = Mac(partial(_from_iv, is_enciphered=False), BLOCK)
EMAC_FROM_ENCIPHERED_IV = Mac(partial(_from_iv, is_enciphered=True), BLOCK)
CBC_MAC_LENGTH_LAST = Mac(partial(_with_length, is_first=False))
CBC_MAC_LENGTH_FIRST = Mac(partial(_with_length, is_first=True))
OMAC_UNDOUBLED = Mac(partial(_omac, doublings=0))
CMAC = Mac(partial(_omac, doublings=1))
XCBC_PUBLIC_MASK = Mac(partial(_xcbc, is_secret=False))
XCBC = Mac(partial(_xcbc, is_secret=True))
PMAC_UNTRIPLED = Mac(partial(_pmac, triples=False))
PMAC = Mac(partial(_pmac, triples=True))
XOR_MAC_NO_COUNTER = Mac(_xor_mac)
XOR_MAC = Mac(_counter_xor_mac, BLOCK)
UNKEYED_HASH = Mac(partial(_hashed, start=None, has_finish=False))
SECRET_PREFIX = Mac(partial(_hashed, start="K", has_finish=False))
NMAC = Mac(partial(_hashed, start="K", has_finish=True))
WEGMAN_CARTER_NO_LENGTH = Mac(partial(_wegman_carter, has_length=False), BLOCK, h="secret")
WEGMAN_CARTER = Mac(partial(_wegman_carter, has_length=True), BLOCK, h="secret")
