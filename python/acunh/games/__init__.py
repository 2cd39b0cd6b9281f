"""Security games: write a scheme once, find its attacks on terms, and replay them with AES.

>>> def length_extension(g):
...     f, key = g.function("f", 2, public=True), g.secret("K")
...     g.reveal("T", f(key, g.choose("M")))
...     first, second = g.choose("F", 2)
...     g.learn(f(f(key, first), second), "tag")
>>> attack = find_attack(length_extension)
>>> attack
choose  M = 0
get     T
choose  F = (0, 0)
learn   tag = f(T, 0)
>>> attack.replay()
True
"""

from ._attack import Attack
from ._audit import audit
from ._blocks import BLOCK, Block, Condition, Format, Multiplier
from ._game import Game, GameFunction
from ._interleaving import find_trace, protocol_to_script
from ._primitives import Primitives, with_aes
from ._protocol import Protocol, ProtocolFunction, Role
from ._report import Finding, Report
from ._schemes import Aead, Mac, Scheme, TweakableCipher
from ._search import certify, find_attack, to_script
from ._standard import Goal, Nonces, Query, StandardGame
from ._sweep import sweep
from ._trace import Trace

__all__ = [
    "BLOCK",
    "Aead",
    "Attack",
    "Block",
    "Condition",
    "Finding",
    "Format",
    "Game",
    "GameFunction",
    "Goal",
    "Mac",
    "Multiplier",
    "Nonces",
    "Primitives",
    "Protocol",
    "ProtocolFunction",
    "Query",
    "Report",
    "Role",
    "Scheme",
    "StandardGame",
    "Trace",
    "TweakableCipher",
    "audit",
    "certify",
    "find_attack",
    "find_trace",
    "protocol_to_script",
    "sweep",
    "to_script",
    "with_aes",
]
