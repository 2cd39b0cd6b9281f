"""The list of attacks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from .. import Attack, Goal, Multiplier, Nonces, Query, Scheme, StandardGame, Trace, find_attack, find_trace
from . import aead, chaining, macs, others, protocols, tweakable


@dataclass(frozen=True)
class Exhibit:
    """A game or a protocol that is `broken`, and a `sound` one of the same size that has no attack."""

    title: str
    sibling: str
    broken: Callable[[Any], None]
    sound: Callable[[Any], None]
    h: Multiplier = "doubling"
    is_protocol: bool = False

    def attack(self, *, sound: bool = False, timeout: float | None = None) -> Attack | Trace | None:
        """Searches the broken one, or else the sound one."""
        find = find_trace if self.is_protocol else find_attack
        return find(self.sound if sound else self.broken, self.h, timeout)


def _standard(
    title: str,
    sibling: str,
    schemes: tuple[Scheme, Scheme],
    goal: Goal,
    queries: Sequence[Query | int],
    target: Query | int = 1,
    nonces: tuple[Nonces, Nonces] = ("chosen", "chosen"),
) -> Exhibit:
    broken = StandardGame(schemes[0], goal, queries, target, nonces[0])
    assert schemes[0].h == schemes[1].h
    return Exhibit(title, sibling, broken, replace(broken, scheme=schemes[1], nonces=nonces[1]), schemes[0].h)


def _forgery(
    title: str, sibling: str, broken: Scheme, sound: Scheme, queries: list[int], target: int
) -> Exhibit:
    return _standard(title, sibling, (broken, sound), "forgery", queries, target)


def _option(title: str, sibling: str, game: Callable[..., None], **weak: bool) -> Exhibit:
    opposite = {name: not value for name, value in weak.items()}
    return Exhibit(title, sibling, partial(game, **weak), partial(game, **opposite))


def _protocol(exhibit: Exhibit) -> Exhibit:
    return replace(exhibit, h="linear", is_protocol=True)


def _needham_schroeder(title: str, bind: protocols.Binding) -> Exhibit:
    broken, sound = (partial(protocols.needham_schroeder, bind=it) for it in (bind, protocols.paired))
    return _protocol(Exhibit(title, "Needham-Schroeder-Lowe", broken, sound))


def _back(blocks: int, data: int = 0) -> Query:
    return Query(blocks, data, opens=True)


_OCB2 = aead.OCB2, aead.OCB2F
_REUSE: tuple[Nonces, Nonces] = ("repeated", "chosen")
_FEISTEL = tweakable.FEISTEL

# fmt: off
_MACS = [
    _forgery("CBC-MAC on two lengths", "EMAC", macs.CBC_MAC, macs.EMAC, [1], 2),
    _standard("CBC-MAC, on a given message", "CMAC", (macs.CBC_MAC, macs.CMAC), "universal forgery", [1, 2]),
    _forgery("CBC-MAC from an IV that is sent", "the IV enciphered",
             macs.EMAC_FROM_IV, macs.EMAC_FROM_ENCIPHERED_IV, [1], 1),
    _forgery("CBC-MAC with the length last", "the length first",
             macs.CBC_MAC_LENGTH_LAST, macs.CBC_MAC_LENGTH_FIRST, [1, 3], 3),
    _forgery("OMAC with the mask E(0)", "CMAC", macs.OMAC_UNDOUBLED, macs.CMAC, [2], 1),
    _forgery("XCBC with a public mask", "XCBC", macs.XCBC_PUBLIC_MASK, macs.XCBC, [1], 2),
    _forgery("PMAC with an untripled last mask", "PMAC", macs.PMAC_UNTRIPLED, macs.PMAC, [1, 1, 2], 2),
    _forgery("XOR-MAC without its counter", "XOR-MAC", macs.XOR_MAC_NO_COUNTER, macs.XOR_MAC, [2, 2, 2], 2),
    _forgery("An unkeyed hash as a MAC", "NMAC", macs.UNKEYED_HASH, macs.NMAC, [], 1),
    _forgery("Length extension of a secret prefix", "NMAC", macs.SECRET_PREFIX, macs.NMAC, [1], 2),
    _forgery("A polynomial MAC without the length", "with the length",
             macs.WEGMAN_CARTER_NO_LENGTH, macs.WEGMAN_CARTER, [1], 2),
]
_AEAD = [
    _standard("OCB2: forgery", "OCB2f", _OCB2, "forgery", [2]),
    _standard("OCB2: recovery of the mask", "OCB2f", _OCB2, "secret recovery", [2, _back(1)]),
    _standard("OCB2: universal forgery", "OCB2f", _OCB2, "universal forgery", [2, _back(1), 1, 2]),
    _standard("OCB2: plaintext recovery", "OCB2f", _OCB2, "plaintext recovery", [2, _back(1), 1, 1]),
    _standard("OCB3 with a repeated nonce", "fresh nonces",
              (aead.OCB3, aead.OCB3), "distinguishing", [2, 2], 1, _REUSE),
    _standard("GCM with a repeated nonce: forgery", "fresh nonces",
              (aead.GCM, aead.GCM), "forgery", [1, 1, 1], 1, _REUSE),
    _standard("GCM with a repeated nonce: plaintext recovery", "fresh nonces",
              (aead.GCM, aead.GCM), "plaintext recovery", [1], 1, _REUSE),
    _forgery("CTR and CBC-MAC under one key", "CCM", aead.CTR_AND_MAC_ONE_KEY, aead.CCM, [1], 1),
    _standard("iFeed: forgery", "OCB3", (aead.IFEED, aead.OCB3), "forgery", [1], Query(2, 1)),
    _standard("iFeed: recovery of the subkey", "OCB3",
              (aead.IFEED, aead.OCB3), "secret recovery", [1, _back(2, 1)]),
    _option("EAX-prime: forgery with no query", "EAX", others.eax_forgery, is_prime=True),
]
_CHAINING = [
    _forgery("PCBC with a constant last block", "IAPM", chaining.PCBC_CONSTANT, chaining.IAPM, [2], 2),
    _forgery("IGE with a constant last block", "IAPM", chaining.IGE_CONSTANT, chaining.IAPM, [3], 3),
    _forgery("CBC with a constant last block", "IAPM", chaining.CBC_CONSTANT, chaining.IAPM, [2], 1),
    _forgery("CBC with a checksum", "IAPM", chaining.CBC_CHECKSUM, chaining.IAPM, [2], 1),
    _forgery("IAPM with masks that count", "masks that double",
             chaining.IAPM_COUNTING, chaining.IAPM, [2], 2),
    _forgery("CBC and CBC-MAC under one key", "other keys for the MAC",
             chaining.CBC_AND_MAC_ONE_KEY, chaining.CBC_AND_EMAC, [2], 1),
    _forgery("WEP", "a MAC for the CRC", chaining.WEP, chaining.WEP_WITH_MAC, [1], 1),
    _option("CBC with a chained IV", "a random IV", others.cbc_iv, is_chained=True),
    _option("CBC, a block at a time", "delayed CBC", others.cbc_blockwise, is_delayed=False),
    _option("CBC with the key as its IV", "an enciphered nonce", others.cbc_key_as_iv, is_key=True),
]
_CIPHERS = [
    _standard("XEX with an undoubled mask", "XEX",
              (tweakable.XEX_UNSHIFTED, tweakable.XEX), "secret recovery", [_back(1)]),
    _standard("XTS as a wide cipher", "CMC", (tweakable.XTS, tweakable.CMC), "distinguishing", [2, 2]),
    _standard("A tweak that is only added", "XEX",
              (tweakable.TWEAK_ADDED, tweakable.XEX), "distinguishing", [1, 1]),
    _standard("LRW with no mask on the output", "LRW2", (tweakable.LRW_INPUT_ONLY, tweakable.LRW2),
              "distinguishing", [_back(1), _back(1), _back(1), _back(1)]),
    _standard("LRW1 under chosen ciphertexts", "XEX", (tweakable.LRW1, tweakable.XEX),
              "distinguishing", [1, _back(1), 1, 1]),
    _standard("Two Feistel rounds", "three rounds", (_FEISTEL[2], _FEISTEL[3]), "distinguishing", [2, 2]),
    _standard("Three Feistel rounds under chosen ciphertexts", "four rounds",
              (_FEISTEL[3], _FEISTEL[4]), "distinguishing", [2, 2, _back(2)]),
    _standard("XCB: plaintext recovery", "HCTR2", (tweakable.XCB, tweakable.HCTR2),
              "plaintext recovery", [_back(2), 2], 2),
    _standard("XCB: distinguishing", "HCTR2",
              (tweakable.XCB, tweakable.HCTR2), "distinguishing", [2, _back(2), 2]),
    _option("Even-Mansour with one of its keys left out", "both keys",
            others.even_mansour, has_both_keys=False),
    _option("Rabin's compression function", "Davies-Meyer", others.hash_collision, feeds_forward=False),
]
_PROTOCOLS = [
    _needham_schroeder("Needham-Schroeder", protocols.unbound),
    _needham_schroeder("Needham-Schroeder-Lowe with XOR", protocols.added),
    _protocol(_option("Denning-Sacco", "the peer's name signed", protocols.denning_sacco, names_peer=False)),
    _protocol(_option("Bull's recursive authentication", "the peer's name hashed",
                      protocols.bull, names_peer=False)),
    _protocol(_option("TMN", "no homomorphism", protocols.tmn, is_homomorphic=True)),
    _protocol(_option("LAK06", "a tuple for the sum", protocols.lak06, is_added=True)),
]
# fmt: on

EXHIBITS = {it.title: it for it in [*_MACS, *_AEAD, *_CHAINING, *_CIPHERS, *_PROTOCOLS]}
"""Each exhibit, by its title."""
