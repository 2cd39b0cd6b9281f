//! Problems of any size whose answers are known by construction. Each family is one kind of difficulty.

use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::problem::Literal::{Absent, AsymEqual, Distinct, Equal};
use crate::problem::{Literal, Problem, Sum, apply, constant, total, unknown};

pub type Random = ChaCha8Rng;

pub struct Family {
    pub name: &'static str,
    pub verdict: &'static str,
    /// About the largest size that some peer solves, and a size far past that.
    pub sizes: [usize; 2],
    build: fn(usize, &mut Random) -> Vec<Literal>,
}

pub const FAMILIES: [Family; 11] = [
    Family { name: "crc-sat", verdict: "sat", sizes: [10, 22], build: crc_sat },
    Family { name: "crc-unsat", verdict: "unsat", sizes: [14, 22], build: crc_unsat },
    Family { name: "shift-sat", verdict: "sat", sizes: [1024, 8192], build: shift_sat },
    Family { name: "shift-unsat", verdict: "unsat", sizes: [12, 1024], build: shift_unsat },
    Family { name: "colour-sat", verdict: "sat", sizes: [200, 500], build: colour_sat },
    Family { name: "colour-unsat", verdict: "unsat", sizes: [100, 1000], build: colour_unsat },
    Family { name: "planted", verdict: "sat", sizes: [240, 1000], build: planted },
    Family { name: "matching-sat", verdict: "sat", sizes: [16, 48], build: matching_sat },
    Family { name: "matching-unsat", verdict: "unsat", sizes: [10, 64], build: matching_unsat },
    Family { name: "nested", verdict: "unsat", sizes: [3, 10_000], build: nested },
    Family { name: "linear", verdict: "unsat", sizes: [14, 200], build: linear },
];

impl Family {
    pub fn problem(&self, size: usize) -> Problem {
        Problem((self.build)(size, &mut Random::seed_from_u64(size as u64)))
    }
}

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
fn crc_sat(n: usize, random: &mut Random) -> Vec<Literal> {
    flipped_bit(crc(n, (1 << n) - 1, random).0, 1)
}

/// No bound on the degree shows that the syndrome is never reached. n is even.
fn crc_unsat(n: usize, random: &mut Random) -> Vec<Literal> {
    let (poly, seen) = crc(n, ((1 << n) - 1) / 3, random);
    flipped_bit(poly, (2..).find(|&syndrome| !seen[syndrome as usize]).unwrap())
}

/// A wide window in which few bits are ever set.
fn shift_sat(n: usize, _: &mut Random) -> Vec<Literal> {
    let (b, y) = (constant("b"), unknown("y"));
    let equation = AsymEqual(total([x(0).h(n), b.clone()]), total([x(0), y.clone()]));
    vec![equation, Distinct(y.clone(), b.h(n)), Distinct(y, b.h(2 * n))]
}

/// A wide window with 2^n states from one end.
fn shift_unsat(n: usize, _: &mut Random) -> Vec<Literal> {
    vec![
        AsymEqual(total([x(0), constant("a")]), total([x(0).h(n), unknown("y")])),
        Absent(constant("a"), x(0)),
    ]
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
fn colour_unsat(n: usize, random: &mut Random) -> Vec<Literal> {
    let (names, last) = (index::sample(random, n, n).into_vec(), (n - 1) / 3 * 3);
    let diamond = |top: usize| [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)].map(|(i, j)| (top + i, top + j));
    let edges = (0..last).step_by(3).flat_map(diamond).chain([(0, last)]);
    edges.map(|(i, j)| different_colours((names[i], names[j]))).collect()
}

/// Many unknowns under low powers of h, around a hidden solution.
pub fn planted(n: usize, random: &mut Random) -> Vec<Literal> {
    let mut summand = || constant(["a", "b", "c"][random.random_range(0..3)]).h(random.random_range(0..6));
    let values: Vec<Sum> = (0..n).map(|i| Sum((0..=i % 3).flat_map(|_| summand().0).collect())).collect();
    let mut side = |length: usize| {
        let picks: Vec<_> =
            index::sample(random, n, length).into_iter().map(|i| (i, random.random_range(0..4))).collect();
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
fn matching_sat(n: usize, _: &mut Random) -> Vec<Literal> {
    let ring = |member: fn(usize) -> Sum| {
        total((0..n).map(|i| apply([total([member(i), member((i + 1) % n).h(1)])])))
    };
    vec![AsymEqual(ring(|i| constant(format!("a{i}"))), ring(x))]
}

/// A pigeonhole: one application has no partner.
fn matching_unsat(n: usize, _: &mut Random) -> Vec<Literal> {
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
fn linear(n: usize, random: &mut Random) -> Vec<Literal> {
    let mut row = || {
        let terms = index::sample(random, n, 4).into_iter().map(x).chain([constant("a")]);
        total(terms.map(|term| term.h(random.random_range(0..3))))
    };
    let mut rows: Vec<Sum> = (1..n).map(|_| row()).collect();
    rows.push(total(rows.iter().cloned().chain([constant("a")])));
    rows.into_iter().map(|row| Equal(row, Sum::default())).collect()
}
