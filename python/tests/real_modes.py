"""The modes of the tutorial on 128-bit blocks with AES. A block is an int, whose top bit is sent first.

CBC, CMAC and GCM are those of the `cryptography` package.
"""

from functools import reduce
from operator import xor

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.cmac import CMAC


def to_bytes(*blocks):
    return b"".join(block.to_bytes(16, "big") for block in blocks)


def to_blocks(data):
    return [int.from_bytes(data[start : start + 16], "big") for start in range(0, len(data), 16)]


def double(block):
    return (block << 1) ^ (0x87 | 1 << 128 if block >> 127 else 0)


class Mode:
    def __init__(self, key):
        self.key, self.aes = key, algorithms.AES(key)

    def encipher(self, block):
        return to_blocks(Cipher(self.aes, modes.ECB()).encryptor().update(to_bytes(block)))[0]

    def decipher(self, block):
        return to_blocks(Cipher(self.aes, modes.ECB()).decryptor().update(to_bytes(block)))[0]

    def multiply(self, block):
        """What h stands for."""
        return double(block)


class Mac(Mode):
    def seal(self, nonce, message):
        return message, self.tag(message)

    def accepts(self, nonce, blocks, tag):
        return self.tag(blocks) == tag


class CbcMac(Mac):
    def tag(self, message):
        return to_blocks(Cipher(self.aes, modes.CBC(bytes(16))).encryptor().update(to_bytes(*message)))[-1]


class Cmac(Mac):
    def tag(self, message):
        mac = CMAC(self.aes)
        mac.update(to_bytes(*message))
        return to_blocks(mac.finalize())[0]


class Pmac(Mac):
    def tag(self, message):
        masks = doublings(self.encipher(0), len(message))
        inner = [self.encipher(mask ^ block) for mask, block in zip(masks[:-1], message[:-1], strict=True)]
        return self.encipher(reduce(xor, inner, message[-1] ^ masks[-1] ^ double(masks[-1])))


def doublings(block, count):
    return [block := double(block) for _ in range(count)]


class Ocb2(Mode):
    def seal(self, nonce, message):
        ciphertext, mask = self.transform(self.encipher, nonce, message)
        return ciphertext, self.tag(mask, message)

    def accepts(self, nonce, blocks, tag):
        message, mask = self.transform(self.decipher, nonce, blocks)
        return self.tag(mask, message) == tag

    def transform(self, permutation, nonce, blocks):
        *masks, last = doublings(self.encipher(nonce), len(blocks))
        body = [mask ^ permutation(mask ^ block) for mask, block in zip(masks, blocks[:-1], strict=True)]
        return [*body, blocks[-1] ^ self.pad(last)], last

    def pad(self, mask):
        return self.encipher(mask ^ 128)

    def tag(self, mask, message):
        return self.encipher(reduce(xor, message, mask ^ double(mask)))


class Ocb2f(Ocb2):
    def pad(self, mask):
        return super().pad(mask) ^ mask


class Gcm(Mode):
    """The nonce is the first 96 bits of its block."""

    def seal(self, nonce, message):
        *ciphertext, tag = to_blocks(AESGCM(self.key).encrypt(to_bytes(nonce)[:12], to_bytes(*message), None))
        return ciphertext, tag

    def accepts(self, nonce, blocks, tag):
        try:
            AESGCM(self.key).decrypt(to_bytes(nonce)[:12], to_bytes(*blocks, tag), None)
        except InvalidTag:
            return False
        return True

    def multiply(self, block):
        product, power = 0, self.encipher(0)
        for bit in reversed(range(128)):
            product ^= power * (block >> bit & 1)
            power = power >> 1 ^ (0xE1 << 120) * (power & 1)
        return product
