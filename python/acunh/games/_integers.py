"""Blocks as 128-bit integers, with AES for every function and GF(2^128) for h."""

import hashlib
import os
from collections.abc import Callable, Mapping

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from .. import Function
from ._blocks import BITS, Block, Condition, Format, Multiplier, check_option
from ._worlds import INVERSE, inverse_of

_MODULUS = 1 << BITS | 0x87


def multiply(left: int, right: int) -> int:
    """In GF(2^128), where bit i stands for x^i. `right` may be a polynomial of any degree."""
    product = 0
    for bit in f"{right:b}":
        product <<= 1
        product ^= (_MODULUS if product >> BITS else 0) ^ (left if bit == "1" else 0)
    return product


def raised(base: int, exponent: int) -> int:
    result = 1
    for bit in f"{exponent:b}":
        result = multiply(multiply(result, result), base if bit == "1" else 1)
    return result


def divide(block: int, polynomial: int) -> int:
    return multiply(block, raised(multiply(1, polynomial), (1 << BITS) - 2))


def integer(block: Block) -> int:
    if not isinstance(block, int):
        raise TypeError("the game kept a block from the search; it must make all of its blocks in each run")
    return block


class Integers:
    """Each constant and each function's key is drawn from the seed and its name, unless it is given."""

    def __init__(
        self,
        multiplier: Multiplier,
        seed: int | None = None,
        keys: Mapping[str, bytes] | None = None,
        constants: Mapping[str, int] | None = None,
        linear_map: Callable[[int], int] | None = None,
    ) -> None:
        check_option(multiplier, Multiplier, "h")
        self.multiplier = multiplier
        self._seed = os.urandom(16) if seed is None else seed
        self._keys, self._constants, self._linear_map = keys or {}, constants or {}, linear_map

    def draw(self, *label: object) -> int:
        return int.from_bytes(hashlib.sha256(repr((self._seed, label)).encode()).digest()[:16], "big")

    def constant(self, name: str, format: Format) -> int:
        return self._constants.get(name, self.draw("constant", name) & format.mask)

    def choice(self, name: str) -> int:
        raise TypeError(f"there is no attack here that could give {name} a value")

    def unknown(self, name: str) -> int:
        return self.choice(name)

    def tell(self, name: str, block: Block) -> None:
        pass

    def apply(self, function: Function, arguments: list[Block]) -> int:
        """AES of the last argument, under a key that depends on the name and on the other arguments."""
        *others, last = map(integer, arguments)
        name = str(function.name).removesuffix(INVERSE)
        key = None if others else self._keys.get(name)
        aes = Cipher(algorithms.AES(key or self.draw("key", name, others).to_bytes(16, "big")), modes.ECB())
        direction = aes.encryptor() if name == function.name else aes.decryptor()
        return int.from_bytes(direction.update(last.to_bytes(16, "big")), "big")

    def invert(self, function: Function) -> Function:
        return inverse_of(function)

    def h(self, block: Block, power: int) -> int:
        value = integer(block)
        if self._linear_map is None:
            return multiply(value, raised(2 if self.multiplier == "doubling" else self.draw("h"), power))
        for _ in range(power):
            value = self._linear_map(value)
        return value

    def select(self, condition: Condition, then: Block, otherwise: Block) -> Block:
        return then if condition else otherwise
