//! Attacks of bounded size on block-cipher modes.
//!
//! The cipher is a free symbol, and h is doubling in GF(2^128). A `sat` is a known attack, and an `unsat`
//! is what the mode's security proof predicts.

use super::attacker::{Attacker, Spelling, encrypt};
use crate::script::Operator::{And, Distinct, Equal, Not, Sum};
use crate::script::{Expr, Script, ZERO};

/// After n messages of 4 blocks, CBC-MAC leaks no tag of another message of that length.
pub fn cbc_mac(n: usize, spelling: Spelling) -> Script {
    forge_mac(Attacker::new(spelling, false), &vec![4; n], 4, |message| cbc(message, None))
}

/// It does leak the tag of a message of 8 blocks.
pub fn cbc_mac_longer(n: usize, spelling: Spelling) -> Script {
    forge_mac(Attacker::new(spelling, false), &vec![4; n], 8, |message| cbc(message, None))
}

/// CMAC stops that attack by adding a secret subkey to the last block.
pub fn cmac(n: usize, spelling: Spelling) -> Script {
    let subkey = encrypt([]).h(1);
    forge_mac(Attacker::new(spelling, true), &vec![4; n], 8, |message| cbc(message, Some(&subkey)))
}

/// PMAC encrypts the blocks side by side, each under its own mask. There are n messages of n blocks.
pub fn pmac(n: usize, spelling: Spelling) -> Script {
    let base = encrypt([]);
    forge_mac(Attacker::new(spelling, true), &vec![n; n], n, |message| {
        let (last, body) = message.split_last().expect("a message has a block");
        let hidden = body.iter().zip(1..).map(|(block, place)| encrypt([base.h(place), block.clone()]));
        encrypt(hidden.chain([last.clone()]).chain(tripled(&base, message.len())))
    })
}

/// The forgery of Inoue, Iwata, Minematsu and Poettering (CRYPTO 2019), on messages of n blocks.
pub fn ocb2(n: usize, spelling: Spelling) -> Script {
    forge_ocb(Attacker::new(spelling, true), n, xe)
}

/// Their repair masks the last block's pad on both sides of the cipher.
pub fn ocb2f(n: usize, spelling: Spelling) -> Script {
    forge_ocb(Attacker::new(spelling, true), n, xex)
}

/// No two of n OFB ciphertext blocks are equal, though each plaintext block may depend on those before it.
pub fn ofb(n: usize, spelling: Spelling) -> Script {
    let mut attacker = Attacker::new(spelling, false);
    let (mut stream, mut ciphertext) = (attacker.public("iv"), Vec::new());
    for _ in 0..n {
        let block = attacker.choose();
        stream = attacker.define(encrypt([stream]));
        ciphertext.push(attacker.see(Sum.of([stream.clone(), block])));
    }
    attacker.require(Not.of([Distinct.of(ciphertext)]));
    attacker.into_script()
}

/// PCBC adds each block and its ciphertext to the next block. A tag on the last such sum misses a swap of blocks.
pub fn pcbc(n: usize, spelling: Spelling) -> Script {
    forge_ciphertext(Attacker::new(spelling, false), n, |attacker, nonce, message| {
        let (mut state, mut sent) = (encrypt([nonce]), Vec::new());
        for block in message {
            let hidden = attacker.define(encrypt([state, block.clone()]));
            state = Sum.of([hidden.clone(), block.clone()]);
            sent.push(hidden);
        }
        sent.into_iter().chain([encrypt([state])]).collect()
    })
}

/// A stream cipher with a polynomial hash of its ciphertext, as in GCM. Here h multiplies by the hash key.
pub fn gcm(n: usize, spelling: Spelling) -> Script {
    forge_ciphertext(Attacker::new(spelling, false), n, |attacker, nonce, message| {
        let pad = attacker.define(encrypt([nonce]));
        let (mut stream, mut digest, mut sent) = (pad.clone(), ZERO, Vec::new());
        for block in message {
            stream = attacker.define(encrypt([stream]));
            let hidden = attacker.define(Sum.of([stream.clone(), block.clone()]));
            digest = attacker.define(Sum.of([digest, hidden.clone()]).h(1));
            sent.push(hidden);
        }
        sent.into_iter().chain([Sum.of([digest, pad])]).collect()
    })
}

/// The last block of a CBC encryption from the zero block. The subkey goes into the last step.
fn cbc(message: &[Expr], subkey: Option<&Expr>) -> Expr {
    let Some((last, body)) = message.split_last() else { return ZERO };
    encrypt([cbc(body, None), last.clone()].into_iter().chain(subkey.cloned()))
}

/// The two summands of 3 · 2^power · base.
fn tripled(base: &Expr, power: usize) -> [Expr; 2] {
    [base.h(power), base.h(power + 1)]
}

/// The cipher with a mask on its input.
fn xe(mask: Expr, block: &Expr) -> Expr {
    encrypt([mask, block.clone()])
}

/// The cipher with a mask on its input and its output.
fn xex(mask: Expr, block: &Expr) -> Expr {
    Sum.of([mask.clone(), xe(mask, block)])
}

/// The forged message differs in some block from one of the same length that was asked for.
fn is_new(forged: &[Expr], asked: Vec<Expr>) -> Expr {
    Not.of([And.of(forged.iter().zip(asked).map(|(new, old)| Equal.of([new.clone(), old])))])
}

/// The attacker asks for the tags of messages of the given lengths, and must then tag a new message.
fn forge_mac(
    mut attacker: Attacker,
    lengths: &[usize],
    forged_length: usize,
    tag: impl Fn(&[Expr]) -> Expr,
) -> Script {
    attacker.public("a");
    let mut queries = Vec::new();
    for &length in lengths {
        let message = attacker.choose_message(length);
        attacker.see(tag(&message));
        queries.push(message);
    }
    let (forged, forged_tag) = (attacker.choose_message(forged_length), attacker.choose());
    attacker.require(Equal.of([forged_tag, tag(&forged)]));
    for query in queries.into_iter().filter(|query| query.len() == forged_length) {
        attacker.require(is_new(&forged, query));
    }
    attacker.into_script()
}

/// The attacker has two messages of n blocks encrypted, and must then make all that `send` gives for another
/// message under the second nonce.
fn forge_ciphertext(
    mut attacker: Attacker,
    n: usize,
    send: impl Fn(&mut Attacker, Expr, &[Expr]) -> Vec<Expr>,
) -> Script {
    let [_, (nonce, asked)] = [(); 2].map(|()| {
        let (nonce, message) = (attacker.public("nonce"), attacker.choose_message(n));
        for block in send(&mut attacker, nonce.clone(), &message) {
            attacker.see(block);
        }
        (nonce, message)
    });
    let forged = Vec::from_iter((0..n).map(|_| attacker.unknown()));
    for block in send(&mut attacker, nonce, &forged) {
        let made = attacker.choose();
        attacker.require(Equal.of([made, block]));
    }
    attacker.require(is_new(&forged, asked));
    attacker.into_script()
}

/// The attacker has two messages of n blocks encrypted, and must then make a ciphertext of n - 1 blocks
/// that is valid under the second nonce. `pad` makes the last block's pad from its mask and its length.
fn forge_ocb(mut attacker: Attacker, n: usize, pad: fn(Expr, &Expr) -> Expr) -> Script {
    assert!(n >= 2, "the forgery needs a query of two blocks or more");
    let length = attacker.public("len");
    let tag =
        |base: &Expr, message: Vec<Expr>| encrypt(tripled(base, message.len()).into_iter().chain(message));
    let [_, base] = [(); 2].map(|()| {
        let nonce = attacker.public("nonce");
        let base = attacker.define(encrypt([nonce]));
        let message = attacker.choose_message(n);
        for place in 1..n {
            attacker.see(xex(base.h(place), &message[place - 1]));
        }
        attacker.see(Sum.of([message[n - 1].clone(), pad(base.h(n), &length)]));
        attacker.see(tag(&base, message));
        base
    });
    // The cipher has no inverse here, so a decrypted block is an unknown that encrypts to the forged one.
    let (forged, mut decrypted) = (attacker.choose_message(n - 1), Vec::new());
    for place in 1..n - 1 {
        let (block, mask) = (attacker.unknown(), base.h(place));
        attacker.require(Equal.of([xe(mask.clone(), &block), Sum.of([mask, forged[place - 1].clone()])]));
        decrypted.push(block);
    }
    decrypted.push(Sum.of([forged[n - 2].clone(), pad(base.h(n - 1), &length)]));
    let forged_tag = attacker.choose();
    attacker.require(Equal.of([forged_tag, tag(&base, decrypted)]));
    attacker.into_script()
}
