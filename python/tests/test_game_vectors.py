"""The gallery's schemes against test vectors, and against the `cryptography` package."""

import random
from functools import partial

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESCCM, AESGCM, AESOCB3
from cryptography.hazmat.primitives.cmac import CMAC

import real_modes
from acunh.games import Scheme, with_aes
from acunh.games.gallery import aead, chaining, macs, others, tweakable
from real_modes import to_blocks, to_bytes

KEY, OTHER_KEY = bytes(range(16)), bytes(range(100, 116))
COUNTING = to_blocks(bytes(range(32)))
LENGTHS = [1, 2, 5, 9]


def blocks(text):
    return to_blocks(bytes.fromhex(text))


def noise(length, seed=0):
    rng = random.Random(f"{length} {seed}")
    return [rng.getrandbits(128) for _ in range(length)]


def encrypted(key, mode, message):
    return to_blocks(Cipher(algorithms.AES(key), mode).encryptor().update(to_bytes(*message)))


def cmac(data):
    mac = CMAC(algorithms.AES(KEY))
    mac.update(data)
    return to_blocks(mac.finalize())[0]


@pytest.mark.parametrize(
    ("data", "length", "ciphertext", "tag"),
    [
        (0, 1, "52E48F5D19FE2D9869F0C4A4B3D2BE57", "F7EE49AE7AA5B5E6645DB6B3966136F9"),
        (1, 1, "52E48F5D19FE2D9869F0C4A4B3D2BE57", "4DA4391BCAC39D278C7A3F1FD39041E6"),
        (
            0,
            2,
            "F75D6BC8B4DC8D66B836A2B08B32A636CEC3C555037571709DA25E1BB0421A27",
            "09CA6C73F0B5C6C5FD587122D75F2AA3",
        ),
        (
            2,
            2,
            "F75D6BC8B4DC8D66B836A2B08B32A636CEC3C555037571709DA25E1BB0421A27",
            "41A977C91D66F62C1E1FC30BC93823CA",
        ),
    ],
)
def test_ocb2_gives_the_vectors_of_draft_krovetz_ocb_00(data, length, ciphertext, tag):
    sealed = aead.OCB2.seal(with_aes({"E": KEY}), COUNTING[0], COUNTING[:data], COUNTING[:length])
    assert sealed == (blocks(ciphertext), *blocks(tag))


@pytest.mark.parametrize("length", LENGTHS)
@pytest.mark.parametrize(
    ("scheme", "library", "shift", "data"),
    [(aead.OCB3, AESOCB3, 0, 0), (aead.OCB3, AESOCB3, 0, 5), (aead.CCM, AESCCM, 24, 0)]
    + [(aead.GCM, AESGCM, 32, data) for data in (0, 3)],
)
def test_an_aead_agrees_with_the_library(scheme, library, shift, data, length):
    g = with_aes({"E": KEY}, h=real_modes.Gcm(KEY).multiply if scheme.h == "secret" else "doubling")
    nonce, header, message = noise(1, length)[0] & scheme.nonce.mask, noise(data, 1), noise(length, 2)
    ciphertext, tag = scheme.seal(g, nonce, header, message)
    expected = library(KEY).encrypt(
        (nonce >> shift).to_bytes(12, "big"), to_bytes(*message), to_bytes(*header)
    )
    assert to_bytes(*ciphertext, tag) == expected


@pytest.mark.parametrize("length", LENGTHS)
def test_cbc_its_macs_and_xts_agree_with_the_library(length):
    g, message, [iv] = with_aes({"E": KEY, "E2": OTHER_KEY}), noise(length), noise(1, 1)
    assert chaining.cbc(g, iv, message, True) == encrypted(KEY, modes.CBC(to_bytes(iv)), message)
    assert macs.CBC_MAC.tag(g, message) == encrypted(KEY, modes.CBC(bytes(16)), message)[-1]
    assert macs.CMAC.tag(g, message) == cmac(to_bytes(*message))

    def mirrored(block):
        return int.from_bytes(to_bytes(block), "little")

    g = with_aes({"E": KEY, "E2": OTHER_KEY}, h=lambda block: mirrored(real_modes.double(mirrored(block))))
    assert tweakable.XTS.encipher(g, iv, message) == encrypted(
        KEY + OTHER_KEY, modes.XTS(to_bytes(iv)), message
    )


def test_xcbc_gives_case_5_of_rfc_3566():
    key, mask = encrypted(KEY, modes.ECB(), blocks("01" * 16 + "02" * 16))
    g = with_aes({"E": to_bytes(key)}, {"K2": mask})
    assert [macs.XCBC.tag(g, COUNTING)] == blocks("f54f0ec8d2b9f3d36807734bd5283fd4")


def test_ige_gives_the_first_vector_of_openssl():
    g = with_aes({"E": KEY}, {"M0": COUNTING[1]})
    expected = blocks("1a8519a6557be652e9da8e43da4ef4453cf456b4ca488aa383c79c98b34797cb")
    assert chaining.ige(g, COUNTING[0], [0, 0], True) == expected


def test_the_tag_of_eax_is_the_sum_of_three_cmacs():
    nonce, ciphertext = noise(2)
    expected = cmac(to_bytes(0, nonce)) ^ cmac(to_bytes(1)) ^ cmac(to_bytes(2, ciphertext)[:-1])
    assert others.eax_tag(with_aes({"E": KEY}), nonce, ciphertext >> 8 << 8 | 0x80, False) == expected


def polyval_step(hash_key, block):
    """The product with x^-128 as a third factor, in the field of RFC 8452."""
    left, right = (int.from_bytes(to_bytes(it), "little") for it in (hash_key, block))
    product = 0
    for bit in range(128):
        product ^= left * (right >> bit & 1)
        product = (product ^ (product & 1) * (1 << 128 | 1 << 127 | 1 << 126 | 1 << 121 | 1)) >> 1
    return int.from_bytes(to_bytes(product), "little")


def test_hctr2_gives_a_vector_of_its_authors():
    key = bytes.fromhex("1c0c6ee9f2282ea60bb29e819e6178d1")
    plaintext = blocks(
        "19e87dca4ca281ff0e331ef55cbf3bee935a050bb0e09520a70010820d97b9b1"
        "3526f8674b71bf682f243799d1a5a309fa7a302ddbda3b33a3fc7984aa996cb7"
        "e4c854520e9e16af90219ef5e51d61a31cc1f3ba440f81a9284686bb0921d131"
        "f625483e63f075d5b9b6c1193b67050e7ffaab2f307f53e64d157b73b3e33f6a"
    )
    ciphertext = blocks(
        "3dd83c046e7d31f605bf6489984167ce338b92564453b3d88d23dbf15bdb8f62"
        "a54dbe36bb57fef92c25e318058b2b215819c00b2f529dc4776c1a637e861d01"
        "3ac7c2e867d18ee3b5a3586671f59572ad936c2925c1dfa67cbe9588272d7fbb"
        "3c74b667e6916aa64a88d0ebd0e919952d2570bf28c884077abd3f45db75ae26"
    )
    g = with_aes({"E": key}, h=partial(polyval_step, *encrypted(key, modes.ECB(), [0])))
    assert tweakable.hctr2(g, 0x58 << 120, plaintext, True, tweak_bits=8) == ciphertext


SCHEMES = {
    name: scheme
    for module in (aead, chaining, tweakable)
    for name, scheme in vars(module).items()
    if isinstance(scheme, Scheme)
}


@pytest.mark.parametrize("name", SCHEMES)
def test_each_scheme_opens_what_it_seals(name):
    scheme = SCHEMES[name]
    for length in scheme.lengths[:4]:
        packet = scheme._trial(length, 2 * getattr(scheme, "has_data", False))
        assert len(packet.blocks) == length
