//! The lists of random problems are sound, complete, minimal and as long as their counts say.
//!
//! `ACUNH_SEEDS=5000 cargo test --test unifiers` tries more problems.

use std::collections::BTreeSet;

use acunh::{Count, Modulo};

use crate::bridge::{Bridge, Listed};
use crate::problems::{Problem, Shape};
use crate::terms::{Sum, Values};

const XOR: Shape = Shape { unknowns: 3, constants: 2, applications: 0, highest_power: 0 };
const HOMOMORPHIC: Shape = Shape { highest_power: 2, ..XOR };
const NARROW: Shape = Shape { unknowns: 2, constants: 1, ..HOMOMORPHIC };
const FREE: Shape = Shape { applications: 4, ..XOR };
const BOTH: Shape = Shape { constants: 1, applications: 2, ..HOMOMORPHIC };
const CROWDED: Shape = Shape { unknowns: 4, constants: 1, applications: 3, highest_power: 1 };
/// Its powers are high enough for delays and strands.
const STEEP: Shape = Shape { constants: 1, highest_power: 5, ..XOR };

/// How much of a list is read. A small solution must be covered within this much of an infinite one.
const MOST: usize = 300;

/// All the problems that need several unifiers, and a few of the many that do not.
fn problems(shape: Shape, bridge: &mut Bridge) -> Vec<Problem> {
    let seeds = std::env::var("ACUNH_UNIFIER_SEEDS").map_or(400, |seeds| seeds.parse().unwrap());
    let problems = (0..seeds).map(|seed| (seed, Problem::random(shape, seed)));
    let mut is_plain = |problem: &Problem| match bridge.count(problem, Modulo::ACUNh) {
        Count::Finite(count) => count <= 1.into(),
        _ => false,
    };
    problems
        .filter(|(seed, problem)| seed % 10 == 0 || !is_plain(problem))
        .map(|(_, problem)| problem)
        .collect()
}

fn degree(values: &Values) -> usize {
    values.iter().map(Sum::degree).max().unwrap_or(0)
}

fn check_unifiers(shape: Shape, modulo: Modulo) {
    let (mut bridge, mut covered, mut several) = (Bridge::new(shape), 0, 0);
    for mut problem in problems(shape, &mut bridge) {
        let Listed { members, is_complete } = bridge.unifiers(&problem, modulo, MOST);
        let facts = format!("{:?}", problem.facts);
        match bridge.count(&problem, modulo) {
            Count::Finite(count) if is_complete => {
                assert_eq!(count, (members.len() as u64).into(), "{facts}")
            }
            Count::Finite(count) => assert!(count > (MOST as u64).into(), "{facts}"),
            Count::Infinite => assert!(!is_complete, "{facts}"),
            Count::Unknown(stop) => panic!("{stop}: {facts}"),
        }
        assert!(members.iter().all(|member| problem.is_solved_by(member)), "{facts}");
        assert_eq!(BTreeSet::from_iter(&members).len(), members.len(), "{facts}");
        several += usize::from(members.len() > 1);

        let mut solutions = problem.some_solutions(300);
        if modulo == Modulo::ACh && !is_complete {
            // Such a list goes through every set of circuits, so only the smallest members come early.
            solutions.retain(|values| shape.unknowns == 2 && degree(values) <= 2);
        }
        for solution in solutions.iter().step_by(solutions.len() / 12 + 1) {
            let is_covered = members.iter().any(|member| bridge.is_instance(solution, member, modulo));
            assert!(is_covered, "nothing covers {solution:?} of {facts}");
            covered += 1;
        }
        if shape.applications == 0 || is_complete && modulo == Modulo::ACUNh {
            let sample: Vec<&Values> = members.iter().step_by(members.len() / 12 + 1).collect();
            for (special, general) in sample.iter().flat_map(|a| sample.iter().map(move |b| (a, b))) {
                let is_redundant = special != general && bridge.is_instance(special, general, modulo);
                assert!(!is_redundant, "{general:?} covers {special:?} of {facts}");
            }
        }
    }
    assert!(covered > 50 && several > 5, "the problems are too dull: {covered}, {several}");
}

#[test]
fn modulo_acunh_without_free_symbols() {
    [XOR, HOMOMORPHIC, NARROW].into_iter().for_each(|shape| check_unifiers(shape, Modulo::ACUNh));
}

#[test]
fn modulo_acunh_with_free_symbols() {
    [FREE, BOTH, CROWDED].into_iter().for_each(|shape| check_unifiers(shape, Modulo::ACUNh));
}

#[test]
fn modulo_ach_without_free_symbols() {
    [XOR, HOMOMORPHIC, NARROW].into_iter().for_each(|shape| check_unifiers(shape, Modulo::ACh));
}

#[test]
fn modulo_ach_with_free_symbols() {
    [FREE, BOTH, CROWDED].into_iter().for_each(|shape| check_unifiers(shape, Modulo::ACh));
}

#[test]
fn with_high_powers() {
    [Modulo::ACUNh, Modulo::ACh].into_iter().for_each(|modulo| check_unifiers(STEEP, modulo));
}

#[test]
fn solutions_are_those_of_brute_force() {
    let mut compared = 0;
    for (shape, highest) in [(NARROW, 2), (Shape { constants: 1, ..HOMOMORPHIC }, 1), (XOR, 0), (STEEP, 1)] {
        let mut bridge = Bridge::new(shape);
        for problem in problems(shape, &mut bridge) {
            let expected = problem.all_solutions(highest);
            let listed = bridge.solutions(&problem, expected.len() + 3).members;
            assert!(listed.is_sorted_by_key(degree), "{:?}", problem.facts);
            assert!(listed.iter().all(|member| problem.is_solved_by(member)), "{:?}", problem.facts);
            let mut low: Vec<Values> =
                listed.into_iter().filter(|values| degree(values) <= highest).collect();
            low.sort();
            assert_eq!(low, Vec::from_iter(expected), "{:?}", problem.facts);
            compared += low.len();
        }
    }
    assert!(compared > 200, "the problems are too dull: {compared}");
}
