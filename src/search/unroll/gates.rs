//! The two tests on one column of bits, as clauses.

use smallvec::SmallVec;

use crate::search::numbers::{DIRECT_GROUP, DIRECT_PARITY};
use crate::search::sat::{Instance, Lit};
use crate::term::Test;

/// About how many clauses [`require_pass`] writes.
pub(super) fn clause_count(test: Test, bits: u64) -> u64 {
    match test {
        Test::Zero => (1 << bits.min(DIRECT_PARITY as u64)) / 2 * bits.div_ceil(DIRECT_PARITY as u64),
        Test::Disjoint => bits * bits.min(DIRECT_GROUP as u64) / 2,
    }
}

/// Where all guards hold, the bits add up to 0, or at most one is set.
pub(super) fn require_pass(sat: &mut Instance, test: Test, bits: &[Lit], guards: [Lit; 3]) {
    let unless = guards.map(|guard| !guard);
    match (test, bits) {
        (Test::Zero, _) => parity(sat, bits, false, unless),
        (Test::Disjoint, [first, rest @ ..]) if bits.len() > DIRECT_GROUP => {
            let mut earlier = *first;
            for &bit in rest {
                let either = sat.variable();
                sat.clause([!earlier, !bit].into_iter().chain(unless));
                sat.clause([!earlier, either]);
                sat.clause([!bit, either]);
                earlier = either;
            }
        }
        (Test::Disjoint, _) => {
            for (place, &bit) in bits.iter().enumerate() {
                bits[..place]
                    .iter()
                    .for_each(|&earlier| sat.clause([!earlier, !bit].into_iter().chain(unless)));
            }
        }
    }
}

/// A literal that holds exactly where both do.
pub(super) fn and(sat: &mut Instance, a: Lit, b: Lit) -> Lit {
    if b == Lit::TRUE {
        return a;
    }
    let both = sat.variable();
    sat.clause([!both, a]);
    sat.clause([!both, b]);
    sat.clause([both, !a, !b]);
    both
}

/// A literal that holds exactly where the bits add up to 1.
pub(super) fn xor(sat: &mut Instance, bits: &[Lit]) -> Lit {
    let is_even = bits.iter().filter(|&&bit| bit == Lit::TRUE).count() % 2 == 0;
    let mut open = SmallVec::<[Lit; 8]>::from_iter(bits.iter().copied().filter(|&bit| bit != Lit::TRUE));
    match open[..] {
        [] => Lit::FALSE.signed(is_even),
        [only] => only.signed(is_even),
        _ => {
            let sum = sat.variable();
            open.push(sum);
            parity(sat, &open, false, [Lit::FALSE; 3]);
            sum.signed(is_even)
        }
    }
}

/// A literal that implies the guard, and that the bits add up to 1 or that two of them are set.
pub(super) fn failure(sat: &mut Instance, test: Test, bits: &[Lit], guard: Lit) -> Lit {
    match (test, bits) {
        (Test::Zero, []) | (Test::Disjoint, [] | [_]) => return Lit::FALSE,
        (Test::Zero, &[only]) if guard == Lit::TRUE => return only,
        _ => {}
    }
    let fails = sat.variable();
    sat.clause([!fails, guard]);
    if test == Test::Zero {
        parity(sat, bits, true, [!fails, Lit::FALSE, Lit::FALSE]);
        return fails;
    }
    // Each new variable implies that some bit so far is set, or that two are.
    let (mut one, mut two) = (bits[0], Lit::FALSE);
    for (place, &bit) in bits.iter().enumerate().skip(1) {
        let next_two = if place + 1 == bits.len() { fails } else { sat.variable() };
        sat.clause([!next_two, two, one]);
        sat.clause([!next_two, two, bit]);
        let next_one = sat.variable();
        sat.clause([!next_one, one, bit]);
        (one, two) = (next_one, next_two);
    }
    fails
}

fn parity(sat: &mut Instance, bits: &[Lit], mut odd: bool, unless: [Lit; 3]) {
    let mut open: SmallVec<[Lit; 8]> = SmallVec::new();
    for &bit in bits {
        match bit {
            Lit::TRUE => odd = !odd,
            Lit::FALSE => {}
            _ if open.len() < DIRECT_PARITY => open.push(bit),
            _ => {
                let (last, carry) = (open[DIRECT_PARITY - 1], sat.variable());
                open[DIRECT_PARITY - 1] = carry;
                forbid_rows(sat, &open, false, [Lit::FALSE; 3]);
                open = SmallVec::from_slice(&[carry, last, bit]);
            }
        }
    }
    forbid_rows(sat, &open, odd, unless);
    // This follows, but not by propagation once the parity is cut up.
    if odd && bits.len() > DIRECT_PARITY {
        sat.clause(bits.iter().copied().filter(|&bit| bit != Lit::TRUE).chain(unless));
    }
}

/// One clause for each row of the truth table that has the wrong parity.
fn forbid_rows(sat: &mut Instance, bits: &[Lit], odd: bool, unless: [Lit; 3]) {
    for row in (0..1u32 << bits.len()).filter(|row| (row.count_ones() % 2 == 1) != odd) {
        sat.clause(bits.iter().zip(0..).map(|(bit, place)| bit.signed(row >> place & 1 == 0)).chain(unless));
    }
}
