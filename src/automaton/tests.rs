//! Emptiness against brute force, from either end, and in every way of packing a state.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::frame::Frame;
use super::{Component, Demand, Emptiness, Ends, Form, local, refinement, sparse};
use crate::algebra::{Poly, Vector};
use crate::limits::Meter;

const WIDTH: u32 = 3;

fn poly(bits: u32) -> Poly {
    Poly::from_powers(&Vec::from_iter((0..32).filter(|power| bits >> power & 1 == 1)))
}

fn form(rng: &mut ChaCha8Rng) -> Form {
    let mut sparse = || poly(if rng.random_bool(0.5) { rng.random_range(1..8) } else { 0 });
    Form { unknowns: (0..WIDTH).map(|unknown| (unknown, sparse())).collect(), constant: sparse() }
}

fn component(rng: &mut ChaCha8Rng) -> Component {
    let mut forms =
        |count: std::ops::Range<usize>| Vec::from_iter((0..rng.random_range(count)).map(|_| form(rng)));
    let mut demands: Vec<Demand> = forms(0..3).into_iter().map(|form| Demand::Nonzero(vec![form])).collect();
    demands.extend(Some(forms(0..3)).filter(|pair| pair.len() == 2).map(Demand::Overlap));
    Component {
        width: WIDTH as usize,
        equations: forms(1..3),
        groups: vec![forms(2..4), forms(1..3)],
        demands,
    }
}

/// The same language over many more columns: a group times a power of h says nothing new.
fn padded(component: &Component, copies: usize, meter: &mut Meter) -> Component {
    let mut padded = component.clone();
    for factor in (1..=copies).map(Poly::monomial) {
        let shift = |form: &Form| Form {
            unknowns: form.unknowns.scaled(&factor, meter).unwrap(),
            constant: form.constant.times(&factor, meter).unwrap(),
        };
        padded.groups.push(component.groups[0].iter().map(shift).collect());
    }
    padded
}

fn solves(component: &Component, word: &Vector, meter: &mut Meter) -> bool {
    component.equations.iter().all(|form| form.at(word, meter).unwrap().is_zero())
        && component.admits(word, meter).unwrap()
}

/// Whether there is a word, or `None` if the walk is too long for a quick test.
fn decide(component: &Component, ends: Ends, early_census: bool, meter: &mut Meter) -> Option<bool> {
    let mut emptiness = Emptiness::default();
    (emptiness.ends, emptiness.early_census) = (ends, early_census);
    let word = Meter::budgeted(meter, 200_000, |meter| emptiness.solve(component.clone(), meter)).unwrap()?;
    assert!(word.as_ref().is_none_or(|word| solves(component, word, meter)), "{component:?}");
    Some(word.is_some())
}

#[test]
fn every_walk_agrees_with_the_others_and_with_brute_force() {
    let (meter, mut seen) = (&mut Meter::default(), [0; 2]);
    for seed in 0..400 {
        let component = component(&mut ChaCha8Rng::seed_from_u64(seed));
        let mut verdicts = Vec::new();
        for copies in [0, 5, 40] {
            let component = padded(&component, copies, meter);
            for (ends, early_census) in [(Ends::Low, false), (Ends::Low, true), (Ends::High, false)] {
                verdicts.extend(decide(&component, ends, early_census, meter));
            }
        }
        let word = |bits: u32| (0..WIDTH).map(|unknown| (unknown, poly(bits >> (3 * unknown) & 7))).collect();
        verdicts
            .extend((0..1 << (3 * WIDTH)).any(|bits| solves(&component, &word(bits), meter)).then_some(true));
        assert!(verdicts.iter().all(|&verdict| verdict == verdicts[0]), "{verdicts:?} {component:?}");
        verdicts.iter().for_each(|&verdict| seen[usize::from(verdict)] += 1);
    }
    assert!(seen[0] > 500 && seen[1] > 500, "{seen:?}");
}

#[test]
fn the_rivals_of_the_walks_agree_with_them() {
    let (meter, mut seen) = (&mut Meter::default(), [0; 3]);
    for seed in 0..3000 {
        let component = component(&mut ChaCha8Rng::seed_from_u64(seed));
        let system = component.linear_system(meter).unwrap();
        let Some(particular) = system.solve(component.right_hand_side(), meter).unwrap() else { continue };
        let Some(has_word) = decide(&component, Ends::Both, false, meter) else { continue };
        let frame = Frame::new(&component, &[], &particular, system.kernel().rows(), meter).unwrap();
        if Meter::budgeted(meter, 50_000, |meter| local::refutes(&component, &frame, meter)) == Ok(Some(true))
        {
            assert!(!has_word, "seed {seed}");
            seen[0] += 1;
        }
        if let Ok(Some(Some(word))) =
            Meter::budgeted(meter, 20_000, |meter| sparse::word(&component, &frame, meter))
        {
            assert!(has_word && solves(&component, &word, meter), "seed {seed}");
            seen[1] += 1;
        }
        let mut emptiness = Emptiness::default();
        let refine = |meter: &mut Meter| {
            refinement::solve(&component, &mut |it, meter| emptiness.solve(it, meter), meter)
        };
        if let Some(word) = Meter::budgeted(meter, 50_000, refine).unwrap() {
            assert_eq!(
                word.map(|word| solves(&component, &word, meter)),
                has_word.then_some(true),
                "seed {seed}"
            );
            seen[2] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}

/// The words are the errors of one bit that a CRC cannot tell from a syndrome.
#[test]
fn a_census_finds_exactly_the_syndromes_that_the_powers_of_h_reach() {
    const CRC: u32 = 0b1_0001_1011;
    let step = |&rest: &u32| Some(rest << 1 ^ if rest >> 7 == 1 { CRC } else { 0 });
    let reached: Vec<u32> = std::iter::successors(Some(1), step).take(256).collect();
    let linear =
        |entries: &[(u32, u32)]| entries.iter().map(|&(unknown, bits)| (unknown, poly(bits))).collect();
    for syndrome in 0..256 {
        let equations = vec![
            Form { unknowns: linear(&[(0, 3), (1, 1)]), constant: poly(1) },
            Form { unknowns: linear(&[(1, 1), (2, CRC)]), constant: poly(syndrome) },
        ];
        let groups = vec![[0, 1].map(|unknown| Form::linear(Vector::unit(unknown))).into()];
        let component = Component { width: 3, equations, groups, demands: Vec::new() };
        let verdict = decide(&component, Ends::Low, true, &mut Meter::default());
        assert_eq!(verdict, Some(reached.contains(&syndrome)), "{syndrome}");
    }
}

/// With h^g for h, and each constraint moved by a power of its own, the verdict stays.
#[test]
fn stretching_a_component_keeps_its_verdict() {
    let (meter, mut seen) = (&mut Meter::default(), [0; 2]);
    for seed in 0..400 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let plain = component(rng);
        let (stride, mut stretched) = (rng.random_range(2..60), plain.clone());
        let demands = stretched
            .demands
            .iter_mut()
            .map(|(Demand::Nonzero(forms) | Demand::Overlap(forms))| &mut forms[..]);
        let groups = stretched.groups.iter_mut().map(Vec::as_mut_slice);
        for forms in stretched.equations.chunks_mut(1).chain(groups).chain(demands) {
            let offset = rng.random_range(0..5);
            let stretch =
                |poly: &Poly| Poly::from_powers(&Vec::from_iter(poly.powers().map(|k| k * stride + offset)));
            for form in forms {
                let unknowns =
                    form.unknowns.entries().iter().map(|(unknown, poly)| (*unknown, stretch(poly)));
                *form = Form { unknowns: unknowns.collect(), constant: stretch(&form.constant) };
            }
        }
        let verdicts = [plain, stretched].map(|component| decide(&component, Ends::Low, false, meter));
        if let [Some(plain), stretched] = verdicts {
            assert_eq!(stretched, Some(plain), "seed {seed}");
            seen[usize::from(plain)] += 1;
        }
    }
    assert!(seen[0] > 50 && seen[1] > 50, "{seen:?}");
}

#[test]
fn a_demand_without_forms_is_never_met() {
    let component =
        Component { width: 1, demands: vec![Demand::Nonzero(Vec::new())], ..Component::default() };
    assert_eq!(Emptiness::default().solve(component, &mut Meter::default()), Ok(None));
}
