"""Games that are none of the standard ones."""

from .. import Block, Format, Game, Primitives
from .chaining import cbc


def cbc_iv(g: Game, is_chained: bool) -> None:
    """Two records. The IV of the second is the last block of the first, or else random."""
    [last] = g.challenge("C1", cbc(g, g.public("IV1"), g.choose("M1", 1), True))
    message = g.choose("M2", 1)
    g.challenge("C2", cbc(g, last if is_chained else g.public("IV2"), message, True))


def cbc_blockwise(g: Game, is_delayed: bool) -> None:
    """The attacker sends a block at a time. Delayed CBC holds each block back until it has the next."""
    E, first = g.function("E"), g.choose("M[1]")
    last = E(g.public("IV") ^ first)
    if not is_delayed:
        g.challenge("C[1]", last)
    second = g.choose("M[2]")
    if is_delayed:
        g.challenge("C[1]", last)
    g.challenge("C[2]", E(last ^ second))


def cbc_key_as_iv(g: Game, is_key: bool) -> None:
    """The receiver shows what it decrypts, and its IV is the key itself, or else a value of the cipher."""
    key = g.secret("K")
    g.reveal("M", cbc(g, key if is_key else g.function("E")(g.public("N")), g.choose("C", 2), False))
    g.learn(key)


def eax_tag(g: Primitives, nonce: Block, ciphertext: Block, is_prime: bool) -> Block:
    """For a nonce or cleartext of one full block, and a block of ciphertext that is already padded."""
    E = g.function("E")
    full, padded = g.h(E(0)), g.h(E(0), 2)
    starts = [full, padded] if is_prime else [E(0), E(2)]
    header = 0 if is_prime else E(1 ^ full)
    return E(nonce ^ starts[0] ^ full) ^ E(ciphertext ^ starts[1] ^ padded) ^ header


def eax_forgery(g: Game, is_prime: bool) -> None:
    """A tag with no query. The ciphertext is 15 bytes and their padding."""
    padded = g.choose("C", format=Format(120, 8)) ^ 0x80
    g.learn(eax_tag(g, g.choose("N"), padded, is_prime), "T")


def even_mansour(g: Game, has_both_keys: bool) -> None:
    """A public permutation, with a key before it and perhaps one after."""
    (P, _), key = g.cipher("P", public=True), g.secret("K1")
    g.reveal("C", P(g.choose("M") ^ key) ^ (g.secret("K2") if has_both_keys else 0))
    g.learn(key)


def hash_collision(g: Game, feeds_forward: bool) -> None:
    """A collision for Rabin's compression function E(M, H), or for that of Davies and Meyer, which adds H."""
    E, _ = g.cipher("E", keys=1, public=True)
    inputs = [[g.choose(f"H{side}"), g.choose(f"M{side}")] for side in (1, 2)]
    this, that = (E(block, state) ^ (state if feeds_forward else 0) for state, block in inputs)
    g.differ(*inputs)
    g.require(this == that)
