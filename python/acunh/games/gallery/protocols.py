"""Protocols, each with the few sessions that its attack needs."""

from collections.abc import Callable

from .. import Block, Protocol

Binding = Callable[[Protocol, Block, Block], Block]


def unbound(p: Protocol, nonce: Block, name: Block) -> Block:
    """Needham and Schroeder's responder does not name itself."""
    return nonce


def paired(p: Protocol, nonce: Block, name: Block) -> Block:
    """Lowe's does."""
    return p.pair(nonce, name)


def added(p: Protocol, nonce: Block, name: Block) -> Block:
    """This one adds its name to the nonce."""
    return nonce ^ name


def needham_schroeder(p: Protocol, bind: Binding) -> None:
    """A talks to the corrupt I, and B believes that it talks to A."""
    A, B, intruder = p.agent("A"), p.agent("B"), p.agent("I", corrupt=True)
    alice, bob, Na, Nb = p.role("A"), p.role("B"), p.secret("Na"), p.secret("Nb")
    nb, na = alice.unknown("nb"), bob.unknown("na")
    alice.send(p.encrypt_for(intruder, Na, A))
    alice.receive(p.encrypt_for(A, nb, bind(p, Na, intruder)))
    alice.send(p.encrypt_for(intruder, nb))
    bob.receive(p.encrypt_for(B, na, A))
    bob.send(p.encrypt_for(A, Nb, bind(p, na, B)))
    bob.receive(p.encrypt_for(B, Nb))
    bob.claim_secret(Nb)


def denning_sacco(p: Protocol, names_peer: bool) -> None:
    """A signs a key for the corrupt I, and B accepts a key that A signed."""
    A, B, intruder = p.agent("A"), p.agent("B"), p.agent("I", corrupt=True)
    alice, bob, K = p.role("A"), p.role("B"), p.secret("K")
    key = bob.unknown("key")
    alice.running("key", A, intruder, K)
    alice.send(p.encrypt_for(intruder, p.sign(A, K, *[intruder] * names_peer)))
    bob.receive(p.encrypt_for(B, p.sign(A, key, *[B] * names_peer)))
    bob.commit("key", A, B, key)


def bull(p: Protocol, names_peer: bool) -> None:
    """The server of recursive authentication answers the chain A, B, I, and masks each key for its owners."""
    A, B, intruder = p.agent("A"), p.agent("B"), p.agent("I", corrupt=True)
    keys = {"A": p.secret("Ka"), "B": p.secret("Kb"), "I": p.public("Ki")}
    server, Kab, Kbi = p.role("server"), p.secret("Kab"), p.secret("Kbi")
    for key, owner, peer in [(Kab, "A", B), (Kab, "B", A), (Kbi, "B", intruder), (Kbi, "I", B)]:
        salt = p.pair(p.public(f"N{owner.lower()}"), *[peer] * names_peer)
        server.send(key ^ p.function("H", 2, public=True)(keys[owner], salt))
    server.claim_secret(Kab)


def tmn(p: Protocol, is_homomorphic: bool) -> None:
    """The server takes two encrypted keys that it has not seen, and sends their sum."""
    encrypt = p.h if is_homomorphic else p.function("Enc", public=True)
    owner, server, K = p.role("B"), p.role("server"), p.secret("Kb")
    owner.send(encrypt(K))
    owner.claim_secret(K)
    x, y = server.unknown("x"), server.unknown("y")
    server.receive(encrypt(x), encrypt(y))
    server.require((x != K) & (y != K))
    server.send(x ^ y)


def lak06(p: Protocol, is_added: bool) -> None:
    """A tag has answered a reader once. Can the reader be fooled later, with no tag there?"""
    H, key, old, new = p.function("H", public=True), p.secret("K"), p.secret("R0"), p.secret("R1")

    def answer(asked: Block, own: Block) -> Block:
        return H(asked ^ own ^ key if is_added else p.pair(asked, own, key))

    tag, reader, own = p.role("tag"), p.role("reader"), p.secret("Rt")
    tag.running("present", old)
    tag.send(old, own, answer(old, own))
    reader.send(new)
    nonce = reader.unknown("nonce")
    reader.receive(nonce, answer(new, nonce))
    reader.commit("present", new)
