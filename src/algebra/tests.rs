//! Seeded properties of the algebra, against arithmetic on lists of powers.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::limits::Meter;

fn for_seeds(mut property: impl FnMut(&mut ChaCha8Rng, &mut Meter)) {
    for seed in 0..300 {
        property(&mut ChaCha8Rng::seed_from_u64(seed), &mut Meter::default());
    }
}

fn poly(rng: &mut ChaCha8Rng) -> Poly {
    let (low, span) = ([0, 0, 60, 200][rng.random_range(0..4)], [3, 70, 400][rng.random_range(0..3)]);
    let powers: Vec<_> = (0..rng.random_range(0..30)).map(|_| low + rng.random_range(0..span)).collect();
    Poly::from_powers(&powers)
}

fn vector(rng: &mut ChaCha8Rng, width: usize) -> Vector {
    let small = |rng: &mut ChaCha8Rng| {
        Poly::from_powers(&[0, 1, 2].map(|_| rng.random_range(0..4))[rng.random_range(0..4)..])
    };
    (0..width as u32).map(|index| (index, small(rng))).collect()
}

#[test]
fn a_product_is_the_sum_of_all_pairs_of_powers() {
    for_seeds(|rng, meter| {
        let (a, b, mut sum) = (poly(rng), poly(rng), poly(rng));
        let pairs = a.powers().flat_map(|i| b.powers().map(move |j| i + j));
        let expected = Poly::from_powers(&pairs.chain(sum.powers()).collect::<Vec<_>>());
        sum.add_product(&a, &b, meter).unwrap();
        assert_eq!(sum, expected);
    });
}

#[test]
fn the_portable_product_agrees_with_the_instruction() {
    for_seeds(|rng, _| {
        let (factor, source): (u64, [u64; 3]) = rng.random();
        let (mut fast, mut portable) = ([0; 4], [0; 4]);
        carryless::add_product(&mut fast, factor, &source);
        carryless::add_product_portable(&mut portable, factor, &source);
        assert_eq!(fast, portable);
    });
}

#[test]
fn lowering_undoes_a_shift() {
    for_seeds(|rng, meter| {
        let (a, power) = (poly(rng), rng.random_range(0..200));
        assert_eq!(a.times(&Poly::monomial(power), meter).unwrap().lowered(power), a);
    });
}

#[test]
fn overlap_is_a_shared_power() {
    for_seeds(|rng, _| {
        let (a, b) = (poly(rng), poly(rng));
        assert_eq!(a.overlaps(&b), a.powers().any(|i| b.powers().any(|j| i == j)));
    });
}

#[test]
fn division_leaves_the_planted_remainder() {
    for_seeds(|rng, meter| {
        let (divisor, quotient) = (poly(rng), poly(rng));
        let rest =
            Poly::from_powers(&poly(rng).powers().filter(|&k| k < divisor.degree()).collect::<Vec<_>>());
        let mut dividend = rest.clone();
        dividend.add_product(&divisor, &quotient, meter).unwrap();
        let basis = Basis::spanning([Vector::single(0, divisor)], meter).unwrap();
        assert_eq!(basis.remainder(Vector::single(0, dividend), meter).unwrap(), Vector::single(0, rest));
    });
}

#[test]
fn a_remainder_names_a_coset() {
    for_seeds(|rng, meter| {
        let rows: Vec<_> = (0..rng.random_range(1..5)).map(|_| vector(rng, 4)).collect();
        let basis = Basis::spanning(rows.clone(), meter).unwrap();
        let (start, element) = (vector(rng, 4), vector(rng, rows.len()).combine(&rows, meter).unwrap());
        assert!(basis.contains(&element, meter).unwrap());
        let moved = start.plus(&element, meter).unwrap();
        assert_eq!(basis.remainder(moved, meter), basis.remainder(start, meter));
    });
}

#[test]
fn a_system_finds_its_planted_solution_up_to_the_kernel() {
    for_seeds(|rng, meter| {
        let width = rng.random_range(1..6);
        let rows: Vec<_> = (0..rng.random_range(1..6)).map(|_| vector(rng, width)).collect();
        let (columns, planted) = (Vector::transpose(&rows, width), vector(rng, width));
        let right = planted.combine(&columns, meter).unwrap();
        let system = LinearSystem::new(rows.iter(), width, meter).unwrap();
        let found = system.solve(right.clone(), meter).unwrap().expect("solvable");
        assert_eq!(found.combine(&columns, meter).unwrap(), right);
        assert!(system.kernel().contains(&found.plus(&planted, meter).unwrap(), meter).unwrap());
        assert!(system.kernel().rows().iter().all(|row| row.combine(&columns, meter).unwrap().is_zero()));
    });
}

#[test]
fn a_system_needs_exact_division() {
    let meter = &mut Meter::default();
    let system = LinearSystem::new([Vector::single(0, Poly::from_powers(&[0, 1]))].iter(), 1, meter).unwrap();
    assert_eq!(system.solve(Vector::unit(0), meter), Ok(None));
}

#[test]
fn an_echelon_form_gives_a_recipe_exactly_for_the_elements_of_the_span() {
    for_seeds(|rng, meter| {
        let rows: Vec<_> = (0..rng.random_range(0..6)).map(|_| vector(rng, 2)).collect();
        let total = |places: Vec<u32>, meter: &mut Meter| {
            Vector::from_iter(places.into_iter().map(|place| (place, Poly::one())))
                .combine(&rows, meter)
                .unwrap()
        };
        let subset = |bits: u32| (0..6).filter(|place| bits >> place & 1 == 1).collect();
        let elements = Vec::from_iter((0..1 << rows.len()).map(|bits| total(subset(bits), meter)));
        let echelon = Echelon::spanning(&rows, meter).unwrap();
        for target in elements.iter().chain([&vector(rng, 2)]) {
            let made = echelon.recipe(target, meter).unwrap().map(|places| total(places, meter));
            assert_eq!(made.as_ref(), elements.contains(target).then_some(target));
        }
    });
}

#[test]
fn an_intersection_has_the_planted_row_and_lies_in_both_spaces() {
    for_seeds(|rng, meter| {
        let common = vector(rng, 5);
        let [a, b] = [(); 2].map(|()| {
            let own = vector(rng, 5);
            [common.plus(&own, meter).unwrap(), own]
        });
        let meet = Basis::intersection(&a, &b, meter).unwrap();
        for rows in [a, b] {
            let space = Basis::spanning(rows, meter).unwrap();
            assert!(meet.iter().all(|row| space.contains(row, meter).unwrap()));
        }
        assert!(Basis::spanning(meet, meter).unwrap().contains(&common, meter).unwrap());
    });
}

#[test]
fn rows_that_clash_in_the_field_have_no_solution() {
    let mut refuted = 0;
    for_seeds(|rng, meter| {
        let rows = Vec::from_iter((0..rng.random_range(1..5)).map(|_| (vector(rng, 3), poly(rng))));
        let given = Vec::from_iter(rows.iter().map(|(left, right)| (left, right)));
        let Some(used) = contradictory_rows(&given, meter).unwrap() else { return };
        let system = LinearSystem::new(used.iter().map(|&number| &rows[number].0), 3, meter).unwrap();
        let right = (0..).zip(used.iter().map(|&number| rows[number].1.clone())).collect();
        assert_eq!(system.solve(right, meter), Ok(None));
        refuted += 1;
    });
    assert!(refuted > 50, "{refuted}");
}
