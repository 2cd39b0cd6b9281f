"""The kinds of scheme that an audit takes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import product
from typing import ClassVar, NamedTuple, TypeAlias

from ._blocks import BLOCK, Block, Condition, Format, Multiplier, as_block, as_blocks, as_format, check_option
from ._integers import Integers
from ._primitives import Primitives

Blocks: TypeAlias = list[Block]


class Packet(NamedTuple):
    """What is sent for a message. Either list may be empty, and the tag has at most one block."""

    blocks: Blocks
    tag: Blocks


@dataclass(frozen=True)
class Scheme(ABC):
    """What `Aead`, `Mac` and `TweakableCipher` share. These fields are given by keyword.

    `h` is the kind of multiplier, and `lengths` has the numbers of blocks that a message may have. `secrets`
    gives, for a nonce, the blocks that must not leak, beside the scheme's `secret` constants.
    """

    _: KW_ONLY
    h: Multiplier = "doubling"
    lengths: Sequence[int] = range(1, 256)
    secrets: Callable[[Primitives, Block], Sequence[Block]] | None = None

    _hides: ClassVar[bool] = True
    """Whether it encrypts, and so has an opening."""

    def __post_init__(self) -> None:
        check_option(self.h, Multiplier, "h")
        if not self.lengths or min(self.lengths) < 0:
            raise ValueError("lengths must hold the numbers of blocks that a message may have")
        if self._nonce is not None and not as_format(self._nonce).is_wide:
            raise ValueError("a nonce or a tweak needs a format of at least 32 bits")

    @property
    @abstractmethod
    def _nonce(self) -> Format | None: ...

    @abstractmethod
    def _seal(self, g: Primitives, nonce: Block, data: Blocks, message: Blocks) -> Packet: ...

    def _open(self, g: Primitives, nonce: Block, data: Blocks, packet: Packet) -> tuple[Blocks, Condition]:
        """The message, and whether it is accepted."""
        raise ValueError("a MAC has nothing to open")

    @cached_property
    def _keys(self) -> list[str]:
        """The secret constants that it uses on its shortest messages."""
        g = Primitives(Integers(self.h))
        for blocks, data in product(sorted(self.lengths)[:3], range(3 if self._takes_data else 1)):
            self._trial(blocks, data, g)
        return [name for name in g._constants if name not in g._public]

    @property
    def _takes_data(self) -> bool:
        return False

    def _trial(self, blocks: int, data: int, g: Primitives | None = None) -> Packet:
        """What it sends for a random message. The opening must undo the sealing."""
        world = Integers(self.h)
        g, nonce = g or Primitives(world), world.draw("nonce") & (self._nonce or BLOCK).mask
        header: Blocks = [world.draw("data", place) for place in range(data)]
        message: Blocks = [world.draw("message", place) for place in range(blocks)]
        packet = self._seal(g, nonce, header, message)
        if self._hides and (opened := self._open(g, nonce, header, packet)) != (message, True):
            fault = "another tag" if opened[0] == message else "another message"
            raise ValueError(
                f"the scheme's two directions do not match: for {blocks} blocks of message and {data} of "
                f"associated data, the way back gives {fault}"
            )
        return packet


def _blocks_and_tag(result: object, place: str) -> tuple[Blocks, Block]:
    if not isinstance(result, tuple) or len(result) != 2:
        raise TypeError(f"{place} must return a pair of a list of blocks and a tag, and returned {result!r}")
    return as_blocks(result[0], f"the first result of {place}"), as_block(result[1], f"the tag from {place}")


@dataclass(frozen=True)
class Aead(Scheme):
    """Authenticated encryption.

    `seal(g, nonce, data, message)` returns the ciphertext and its tag. `open(g, nonce, data, blocks, tag)`
    returns the message and the tag that the receiver expects. Without `has_data`, `data` is always empty.
    """

    seal: Callable[[Primitives, Block, Blocks, Blocks], tuple[Sequence[Block], Block]]
    open: Callable[[Primitives, Block, Blocks, Blocks, Block], tuple[Sequence[Block], Block]]
    nonce: Format = BLOCK
    has_data: bool = True

    @property
    def _takes_data(self) -> bool:
        return self.has_data

    @property
    def _nonce(self) -> Format:
        return as_format(self.nonce)

    def _seal(self, g: Primitives, nonce: Block, data: Blocks, message: Blocks) -> Packet:
        blocks, tag = _blocks_and_tag(self.seal(g, nonce, [*data], [*message]), "seal")
        return Packet(blocks, [tag])

    def _open(self, g: Primitives, nonce: Block, data: Blocks, packet: Packet) -> tuple[Blocks, Condition]:
        message, tag = _blocks_and_tag(self.open(g, nonce, [*data], [*packet.blocks], packet.tag[0]), "open")
        return message, tag == packet.tag[0]


@dataclass(frozen=True)
class Mac(Scheme):
    """`tag(g, message)` returns a block. If a `nonce` format is given, it is `tag(g, nonce, message)`."""

    tag: Callable[..., Block]
    nonce: Format | None = None

    _hides = False

    @property
    def _nonce(self) -> Format | None:
        return self.nonce

    def _seal(self, g: Primitives, nonce: Block, data: Blocks, message: Blocks) -> Packet:
        tag = self.tag(g, [*message]) if self.nonce is None else self.tag(g, nonce, [*message])
        return Packet([], [as_block(tag, "the result of tag")])


@dataclass(frozen=True)
class TweakableCipher(Scheme):
    """`encipher(g, tweak, blocks)` and `decipher(g, tweak, blocks)` each return a list. Tweaks may repeat."""

    encipher: Callable[[Primitives, Block, Blocks], Sequence[Block]]
    decipher: Callable[[Primitives, Block, Blocks], Sequence[Block]]
    tweak: Format = BLOCK

    @property
    def _nonce(self) -> Format:
        return as_format(self.tweak)

    def _seal(self, g: Primitives, nonce: Block, data: Blocks, message: Blocks) -> Packet:
        return Packet(as_blocks(self.encipher(g, nonce, [*message]), "the result of encipher"), [])

    def _open(self, g: Primitives, nonce: Block, data: Blocks, packet: Packet) -> tuple[Blocks, Condition]:
        return as_blocks(self.decipher(g, nonce, [*packet.blocks]), "the result of decipher"), True
