//! Conjunctions of literals whose answers are known by construction.

use rand::Rng;
use rand::seq::{IndexedRandom, index};

use crate::Random;
use crate::problem::Literal::{Absent, AsymEqual, Distinct, Equal};
use crate::problem::{Literal, Sum, apply, constant, total, unknown};

pub fn x(number: usize) -> Sum {
    unknown(format!("x{number}"))
}

/// A polynomial, one bit a power, applied to a term.
fn times(poly: u64, term: &Sum) -> Sum {
    total((0..64).filter(|power| poly >> power & 1 == 1).map(|power| term.h(power)))
}

/// A CRC polynomial of degree n under which h has this period, and which remainders its powers have.
fn crc(n: usize, period: usize, random: &mut Random) -> (u64, Vec<bool>) {
    loop {
        let poly = 1 << n | random.random_range(0..1u64 << n) | 1;
        let (mut seen, mut remainder, mut steps) = (vec![false; 1 << n], 1, 0);
        while !std::mem::replace(&mut seen[remainder as usize], true) {
            remainder = remainder << 1 ^ if remainder >> (n - 1) == 1 { poly } else { 0 };
            steps += 1;
        }
        if steps == period {
            return (poly, seen);
        }
    }
}

/// A message x whose CRC misses the syndrome plus one flipped bit y.
fn flipped_bit(poly: u64, syndrome: u64) -> Vec<Literal> {
    let (a, w, y) = (constant("a"), unknown("w"), unknown("y"));
    let single_bit = AsymEqual(total([w.h(1), a.clone()]), total([w, y.clone()]));
    vec![single_bit, Equal(times(poly, &x(0)), total([times(syndrome, &a), y]))]
}

/// Long words: the shortest solution has degree 2^n - 1.
pub fn crc_sat(n: usize, random: &mut Random) -> Vec<Literal> {
    flipped_bit(crc(n, (1 << n) - 1, random).0, 1)
}

/// No bound on the degree shows that the syndrome is never reached.
pub fn crc_unsat(n: usize, random: &mut Random) -> Vec<Literal> {
    assert!(n >= 4 && n.is_multiple_of(2), "the size of crc-unsat must be even, and 4 or more");
    let (poly, seen) = crc(n, ((1 << n) - 1) / 3, random);
    flipped_bit(poly, (2..).find(|&syndrome| !seen[syndrome as usize]).unwrap())
}

/// A wide window in which few bits are ever set.
pub fn shift_sat(n: usize, _: &mut Random) -> Vec<Literal> {
    let (b, y) = (constant("b"), unknown("y"));
    let equation = AsymEqual(total([x(0).h(n), b.clone()]), total([x(0), y.clone()]));
    vec![equation, Distinct(y.clone(), b.h(n)), Distinct(y, b.h(2 * n))]
}

/// A wide window with 2^n states from one end.
pub fn shift_unsat(n: usize, _: &mut Random) -> Vec<Literal> {
    vec![
        AsymEqual(total([x(0), constant("a")]), total([x(0).h(n), unknown("y")])),
        Absent(constant("a"), x(0)),
    ]
}

/// An easy equation with h^n in the place of h, so that all but one in n powers are of no use.
pub fn stretched(n: usize, _: &mut Random) -> Vec<Literal> {
    let (y, z) = (unknown("y"), unknown("z"));
    vec![AsymEqual(total([y.h(2 * n), y, x(0).h(n)]), total([z, x(0).h(2 * n)]))]
}

fn different_colours((i, j): (usize, usize)) -> Literal {
    AsymEqual(total(["c1", "c2", "c3"].map(constant)), total([x(i), x(j), unknown(format!("z{i}to{j}"))]))
}

/// The NP-hard core: a graph with a hidden 3-colouring, near the hardest density.
pub fn colour_sat(n: usize, random: &mut Random) -> Vec<Literal> {
    let allowed: Vec<_> =
        (0..n).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|(i, j)| (i - j) % 3 != 0).collect();
    allowed.choose_multiple(random, n * 23 / 10).copied().map(different_colours).collect()
}

/// A chain of diamonds gives its two ends one colour, and an edge joins them.
pub fn colour_unsat(n: usize, random: &mut Random) -> Vec<Literal> {
    let (names, last) = (index::sample(random, n, n).into_vec(), (n - 1) / 3 * 3);
    let diamond = |top: usize| [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)].map(|(i, j)| (top + i, top + j));
    let edges = (0..last).step_by(3).flat_map(diamond).chain([(0, last)]);
    edges.map(|(i, j)| different_colours((names[i], names[j]))).collect()
}

/// Many unknowns under low powers of h, around a hidden solution.
pub fn planted(n: usize, random: &mut Random) -> Vec<Literal> {
    around_solution(n, 4, random)
}

/// A few unknowns under unrelated powers below n, around a hidden solution of few summands.
pub fn sparse(n: usize, random: &mut Random) -> Vec<Literal> {
    around_solution(9, n, random)
}

/// Two equations for every three of n unknowns, each of which stands under a power of h below `powers`.
fn around_solution(n: usize, powers: usize, random: &mut Random) -> Vec<Literal> {
    let mut summand =
        || constant(["a", "b", "c"][random.random_range(0..3)]).h(random.random_range(0..powers + 2));
    let values: Vec<Sum> = (0..n).map(|i| Sum((0..=i % 3).flat_map(|_| summand().0).collect())).collect();
    let mut side = |length: usize| {
        let picks: Vec<_> = index::sample(random, n, length)
            .into_iter()
            .map(|i| (i, random.random_range(0..powers)))
            .collect();
        let value = total(picks.iter().map(|&(i, power)| values[i].h(power)));
        let is_disjoint = value.0.len() == picks.iter().map(|pick| values[pick.0].0.len()).sum();
        (total(picks.iter().map(|&(i, power)| x(i).h(power))), value, is_disjoint)
    };
    let equations = std::iter::repeat_with(|| (side(2), side(3))).filter(|(_, right)| right.2);
    equations
        .map(|(left, right)| AsymEqual(total([left.0, left.1, right.1]), right.0))
        .take(2 * n / 3)
        .collect()
}

/// Many partitions: n applications must pair off with n others.
pub fn matching_sat(n: usize, _: &mut Random) -> Vec<Literal> {
    let ring = |member: fn(usize) -> Sum| {
        total((0..n).map(|i| apply([total([member(i), member((i + 1) % n).h(1)])])))
    };
    vec![AsymEqual(ring(|i| constant(format!("a{i}"))), ring(x))]
}

/// A pigeonhole: one application has no partner.
pub fn matching_unsat(n: usize, _: &mut Random) -> Vec<Literal> {
    vec![AsymEqual(
        total((0..=n).map(|i| apply([constant(format!("a{i}"))]))),
        total((0..n).map(|i| apply([x(i)]))),
    )]
}

/// Deep terms: two towers with equal tops and different feet.
pub fn nested(n: usize, _: &mut Random) -> Vec<Literal> {
    let storey = |i: usize| Equal(x(i + 2), apply([total([x(i), constant("a")]), x(i).h(1)]));
    (0..2 * n).map(storey).chain([Equal(x(2 * n), x(2 * n + 1)), Distinct(x(0), x(1))]).collect()
}

/// A large linear system, whose last row is the sum of the others and a constant.
pub fn linear(n: usize, random: &mut Random) -> Vec<Literal> {
    let mut row = || {
        let terms = index::sample(random, n, 4).into_iter().map(x).chain([constant("a")]);
        total(terms.map(|term| term.h(random.random_range(0..3))))
    };
    let mut rows: Vec<Sum> = (1..n).map(|_| row()).collect();
    rows.push(total(rows.iter().cloned().chain([constant("a")])));
    rows.into_iter().map(|row| Equal(row, Sum::default())).collect()
}
