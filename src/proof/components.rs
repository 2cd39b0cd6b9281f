//! Asks the automata for each atom's coefficients in the flexible terms.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;

use super::branch::{Branch, Draft, Row};
use super::logic::{Formula, Lit};
use super::record::{StepId, Word};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, Sum, atoms};
use crate::theory::linear_part;

/// The most unknowns and functions that the checker walks.
const MOST_UNKNOWNS: usize = 24;
const MOST_FUNCTIONS: usize = 64;
/// What a cluster with more unknowns may cost.
const WIDE_EFFORT: u64 = 50_000_000;

/// For the flexible terms that some test is about, vectors over atoms.
pub(super) type Values = HashMap<Atom, Vector>;

/// Why there are no values.
pub(super) enum Empty {
    Lemma(StepId),
    TooWide,
}

struct Test {
    source: Result<Lit, Row>,
    is_disjoint: bool,
    is_demand: bool,
    /// The atom of the one component that it is about.
    place: Option<Atom>,
    /// The vector that is 0, or those that are disjoint.
    vectors: Vec<Vector>,
    draft: Draft,
}

impl Branch<'_, '_> {
    /// A flexible term without a value stands for a parameter of its own.
    pub fn value(&mut self, sum: Sum, values: &Values) -> Limited<Vector> {
        let (resolved, mut total) = (self.resolve(sum)?, Accumulator::default());
        for (index, factor) in resolved.entries() {
            match values.get(&Atom(*index)) {
                Some(value) => total.add_scaled(factor, value, self.meter())?,
                None => total.add(*index, factor.clone()),
            }
        }
        total.finish(self.meter())
    }

    pub fn solve_components(&mut self) -> Limited<Result<Values, Empty>> {
        let (tests, mut values) = (self.tests()?, Values::new());
        let (mut connected, mut users) = (UnionFind::new(tests.len()), HashMap::new());
        for (number, test) in tests.iter().enumerate() {
            for atom in test.vectors.iter().flat_map(atoms) {
                if !self.is_atom(atom) {
                    connected.union(*users.entry(atom).or_insert(number), number);
                }
            }
        }
        let mut clusters = BTreeMap::<usize, Vec<&Test>>::new();
        tests
            .iter()
            .enumerate()
            .for_each(|(number, test)| clusters.entry(connected.find(number)).or_default().push(test));
        let mut clusters = Vec::from_iter(clusters.into_values());
        clusters.sort_by_key(Vec::len);
        for cluster in clusters {
            let (unknowns, named) = self.mentioned(&cluster);
            values.extend(unknowns.iter().map(|&unknown| (unknown, Vector::default())));
            // A wide cluster may still have a narrow part that is empty, if that is quick to find.
            let effort = if unknowns.len() > MOST_UNKNOWNS { WIDE_EFFORT } else { u64::MAX };
            match Meter::budgeted(self, effort, |this| {
                this.solve_cluster(&cluster, &unknowns, &named, &mut values)
            })? {
                Some(None) => {}
                Some(Some(empty)) => return Ok(Err(empty)),
                None => return Ok(Err(Empty::TooWide)),
            }
        }
        Ok(Ok(values))
    }

    /// Adds to the values, unless some component is empty.
    fn solve_cluster(
        &mut self,
        tests: &[&Test],
        unknowns: &[Atom],
        named: &[Atom],
        values: &mut Values,
    ) -> Limited<Option<Empty>> {
        for &atom in named {
            let binding =
                Vec::from_iter(tests.iter().copied().filter(|it| it.place.is_none_or(|it| it == atom)));
            let Some(word) = self.word(atom, &binding, unknowns)? else {
                return self.explain_empty(atom, binding, unknowns).map(Some);
            };
            for (place, coefficient) in word.entries() {
                let value = values.entry(unknowns[*place as usize]).or_default();
                value.add_scaled(coefficient, &Vector::unit(atom.0), self.meter())?;
            }
        }
        Ok(None)
    }

    fn tests(&mut self) -> Limited<Vec<Test>> {
        let plain = |source, vectors, draft| Test {
            source,
            is_disjoint: false,
            is_demand: false,
            place: None,
            vectors,
            draft,
        };
        let mut tests = Vec::from_iter(
            self.unsolved.iter().map(|&it| plain(Err(it), vec![self.row(it).clone()], Draft::default())),
        );
        for &literal in self.literals {
            let (is_demand, mut draft) = (!literal.is_positive(), Draft::default());
            let (is_disjoint, sum, place) = match *self.formula(literal) {
                Formula::Disjoint(sum) => (true, sum, is_demand.then(|| self.logic().witness(!literal))),
                // The search decides no form but those that say an atom is absent.
                Formula::Vanishes(form, sum) => {
                    (false, sum, atoms(&self.prover.logic.forms[form].weights).next())
                }
                _ => continue,
            };
            let rewritten =
                place.map(|place| self.rewrite(&Vector::unit(place.0), &mut draft)).transpose()?;
            let place = rewritten.as_ref().and_then(|rewritten| self.only_atom(rewritten));
            if place.is_some() == rewritten.is_some() {
                let whole = self.pool()[sum].clone();
                let summands =
                    whole.summands().map(|(index, power)| Vector::single(index, Poly::monomial(power)));
                let written = if is_disjoint { summands.collect() } else { vec![whole.clone()] };
                let vectors =
                    written.iter().map(|it| self.rewrite(it, &mut draft)).collect::<Limited<_>>()?;
                tests.push(Test { is_disjoint, is_demand, place, ..plain(Ok(literal), vectors, draft) });
            }
        }
        Ok(tests)
    }

    /// The flexible terms and the atoms of some tests, in rising order.
    fn mentioned(&mut self, tests: &[&Test]) -> (Vec<Atom>, Vec<Atom>) {
        let all = BTreeSet::from_iter(
            tests.iter().flat_map(|it| it.vectors.iter().flat_map(atoms).chain(it.place)),
        );
        all.into_iter().partition(|&atom| !self.is_atom(atom))
    }

    fn word(&mut self, atom: Atom, tests: &[&Test], unknowns: &[Atom]) -> Limited<Option<Vector>> {
        let mut component = Component { width: unknowns.len(), ..Component::default() };
        for test in tests {
            self.meter().charge(test.vectors.iter().map(|vector| 10 + 4 * vector.cost()).sum())?;
            let form = |it: &Vector| Form {
                unknowns: linear_part(it, unknowns),
                constant: it.get(atom.0).cloned().unwrap_or_default(),
            };
            let forms = Vec::from_iter(test.vectors.iter().map(form).filter(|form| *form != Form::default()));
            match (test.is_disjoint, test.is_demand) {
                (false, false) => component.equations.extend(forms),
                (true, false) => component.groups.extend((forms.len() > 1).then_some(forms)),
                (false, true) => component.demands.push(Demand::Nonzero(forms)),
                (true, true) => component.demands.push(Demand::Overlap(forms)),
            }
        }
        let context = &mut *self.prover.logic.context;
        context.emptiness.solve(component, &mut context.meter)
    }

    /// Leaves out the tests that are not needed, in ever smaller runs, the newest first.
    fn explain_empty(&mut self, atom: Atom, mut tests: Vec<&Test>, unknowns: &[Atom]) -> Limited<Empty> {
        let mut run = tests.len();
        while run > 1 {
            run = run.div_ceil(2);
            for end in Vec::from_iter((1..=tests.len()).rev().step_by(run)) {
                let fewer = [&tests[..end.saturating_sub(run)], &tests[end..]].concat();
                if self.word(atom, &fewer, unknowns)?.is_none() {
                    tests = fewer;
                }
            }
        }
        if self.mentioned(&tests).0.len() > MOST_UNKNOWNS
            || tests.iter().map(|it| it.vectors.len()).sum::<usize>() > MOST_FUNCTIONS
        {
            return Ok(Empty::TooWide);
        }
        let (mut draft, mut witness) = (Draft::default(), vec![Word::Atom(atom)]);
        for test in tests {
            let literal = test.source.unwrap_or_else(|row| self.state(row));
            witness.push(Word::Literal(literal));
            draft.literals.push(literal);
            draft.include(&test.draft);
            test.vectors.iter().try_for_each(|vector| self.keep_apart(atom, vector, &mut draft))?;
        }
        Ok(Empty::Lemma(self.lemma(Inference::Component, draft, witness)))
    }
}
