//! Small random problems, and their solutions by trial.

use std::collections::BTreeSet;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::terms::{Atom, Sum, Values};

#[derive(Clone, Debug)]
pub enum Fact {
    Zero(Sum),
    Nonzero(Sum),
    Irreducible(Sum),
    /// The constant of this number does not occur.
    Avoids(usize, Sum),
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub unknowns: usize,
    pub constants: usize,
    pub applications: usize,
    pub highest_power: usize,
}

pub struct Problem {
    shape: Shape,
    pub facts: Vec<Fact>,
    applications: Vec<Atom>,
    rng: ChaCha8Rng,
}

impl Problem {
    pub fn random(shape: Shape, seed: u64) -> Problem {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        let mut problem = Problem { shape, facts: Vec::new(), applications: Vec::new(), rng };
        for _ in 0..shape.applications {
            let arity = if problem.rng.random_ratio(1, 8) { 2 } else { 1 };
            let arguments = (0..arity).map(|_| problem.term(2)).collect();
            problem.applications.push(Atom::Application(arguments));
        }
        let (left, right) = problem.sides();
        problem.facts = vec![Fact::Zero(left.plus(&right)), Fact::Irreducible(right)];
        for _ in 0..problem.rng.random_range(0..3) {
            let fact = match problem.rng.random_range(0..6) {
                0 => Fact::Zero(problem.term(4)),
                1 => Fact::Avoids(problem.rng.random_range(0..shape.constants), problem.term(2)),
                2 => Fact::Nonzero(problem.term(3)),
                3 if shape.applications > 0 => {
                    let last = Atom::Unknown(shape.unknowns - 1);
                    Fact::Zero(problem.applications.iter().cloned().chain([last]).map(Sum::from).sum())
                }
                _ => Fact::Irreducible(problem.term(3)),
            };
            problem.facts.push(fact);
        }
        problem
    }

    /// Most equations have one unifier. Several come where unknowns must share out what is given,
    /// and where applications must cancel.
    fn sides(&mut self) -> (Sum, Sum) {
        let given: Vec<Sum> = self.constants().chain(self.applications.clone()).map(Sum::from).collect();
        let unknowns: Vec<Sum> =
            (0..self.shape.unknowns).map(|number| Atom::Unknown(number).into()).collect();
        let (count, sharing) = (self.rng.random_range(1..=3), self.rng.random_range(2..=unknowns.len()));
        let shares: Sum = unknowns[..sharing].chunks(1).map(|unknown| self.sum_of(unknown, 1)).sum();
        match self.rng.random_range(0..5) {
            0 => (self.term(4), self.term(3)),
            1 => (self.sum_of(&given, count).plus(&self.term(2)), shares),
            2 if given.len() > self.shape.constants => {
                (given[self.shape.constants..].iter().cloned().sum(), self.term(1))
            }
            3 if self.shape.highest_power > 1 => {
                // The summands of the first unknown come in runs of two, so cosets have remainders.
                let first = |power| unknowns[0].clone().shifted(power);
                (first(0).plus(&first(2)).plus(&self.sum_of(&given, count)), first(1).plus(&unknowns[1]))
            }
            _ => (self.sum_of(&given, count), shares),
        }
    }

    fn term(&mut self, most: usize) -> Sum {
        let unknowns = (0..self.shape.unknowns).map(Atom::Unknown);
        let atoms = unknowns.clone().chain(unknowns).chain(self.constants()).chain(self.applications.clone());
        let leaves: Vec<Sum> = atoms.map(Sum::from).collect();
        let count = self.rng.random_range(1..=most).max(self.rng.random_range(1..=most));
        self.sum_of(&leaves, count)
    }

    fn sum_of(&mut self, leaves: &[Sum], count: usize) -> Sum {
        let mut summand = || {
            let power = self.rng.random_range(0..=self.shape.highest_power) * self.rng.random_range(0..2);
            leaves[self.rng.random_range(0..leaves.len())].clone().shifted(power)
        };
        (0..count).map(|_| summand()).sum()
    }

    fn constants(&self) -> impl Iterator<Item = Atom> + use<> {
        (0..self.shape.constants).map(Atom::Constant)
    }

    pub fn is_solved_by(&self, values: &Values) -> bool {
        self.facts.iter().all(|fact| match fact {
            Fact::Zero(sum) => sum.instance(values).0.is_empty(),
            Fact::Nonzero(sum) => !sum.instance(values).0.is_empty(),
            Fact::Irreducible(sum) => sum.stays_irreducible(values),
            Fact::Avoids(constant, sum) => !sum.instance(values).holds(&Atom::Constant(*constant)),
        })
    }

    /// Every solution up to a degree over the constants and one parameter.
    pub fn all_solutions(&self, degree: usize) -> BTreeSet<Values> {
        let mut sums = vec![Sum::default()];
        for atom in self.constants().chain([Atom::Parameter(0)]) {
            for summand in (0..=degree).map(|power| Sum::from(atom.clone()).shifted(power)) {
                sums.extend(sums.clone().iter().map(|sum| sum.plus(&summand)));
            }
        }
        let digits = 0..self.shape.unknowns as u32;
        let values = |code: usize| {
            digits.clone().map(|digit| sums[code / sums.len().pow(digit) % sums.len()].clone()).collect()
        };
        (0..sums.len().pow(digits.end)).map(values).filter(|values| self.is_solved_by(values)).collect()
    }

    /// The solutions among some random tries. A value may use those before it, and the problem's
    /// applications as they stand so far; the last is made to fit the first equation.
    pub fn some_solutions(&mut self, tries: usize) -> BTreeSet<Values> {
        let mut found = BTreeSet::new();
        for _ in 0..tries {
            let mut leaves: Vec<Sum> =
                self.constants().chain((0..2).map(Atom::Parameter)).map(Sum::from).collect();
            let mut values = vec![Sum::default(); self.shape.unknowns];
            let mut order: Vec<usize> = (0..values.len()).collect();
            order.shuffle(&mut self.rng);
            for &unknown in &order {
                leaves.extend(self.applications.iter().map(|application| application.instance(&values)));
                let count = *[0, 1, 1, 1, 2, 2, 3].choose(&mut self.rng).unwrap();
                values[unknown] = self.sum_of(&leaves, count);
                leaves.push(values[unknown].clone());
            }
            if let (Fact::Zero(sum), Some(&last)) = (&self.facts[0], order.last()) {
                values[last] = values[last].plus(&sum.instance(&values));
            }
            found.extend(self.is_solved_by(&values).then_some(values));
        }
        found
    }
}
