//! Turns a contradiction into a lemma: two applications are equal, or the attacker takes a step that it has not yet.
//!
//! Take a stage X whose hull the contradiction uses. A step is *harmless* if it is active, or if its result has no
//! unknown and no watched atom. Let Y be X with all other steps excluded too. Then the contradiction holds for what is
//! deducible at Y, unless applications merge: by induction on a derivation there, each step is harmless, and what it
//! opens is an atom of a harmless result. To open an application that it has composed gives the attacker nothing new.
//!
//! So at one of those stages the attacker can deduce more at X than at Y. Then there is a *first step* that Y excludes
//! and X does not: its premises are deducible at Y, and its result is not. Those steps are the options of the lemma. As
//! the premises of a step exclude it, no derivation rests on itself, and the search ends.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::contradiction::{Contradiction, sorted};
use super::elements::Elements;
use super::hull::Hulls;
use super::known::Known;
use super::relaxation::Relaxation;
use crate::algebra::{Echelon, summands};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, Pool, Prop, Step, atoms};
use crate::theory::classes::Rivals;
use crate::theory::lemma::Lemma;
use crate::theory::reasons::Why;
use crate::theory::solved_form::{Equation, SolvedForm};

/// How likely a step is to mend a contradiction. The least is tried first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Promise {
    HoldsAWatchedAtom,
    Composes,
    /// The merges of the lemma come before these.
    Unbounded,
}

/// The parts of a lemma.
pub(super) struct FirstSteps<'a> {
    pub whys: Vec<Why>,
    pairs: Vec<(Atom, Atom)>,
    watched: &'a [Atom],
    /// Whether no step is harmless unless it is active.
    watches_all: bool,
    options: Vec<(Promise, Prop)>,
    /// The marks of the options whose premises the attacker has already.
    free: Vec<Prop>,
    /// For each space so far, the atoms that the attacker may find there.
    found: HashMap<usize, Vec<Atom>>,
}

/// The contradiction rests on the hulls of the elements in its equations, and in the `others`.
pub(super) fn lemma(
    contradiction: Contradiction,
    others: &[Equation],
    relaxation: &mut Relaxation<'_>,
    rivals: &Rivals<'_>,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Lemma> {
    let (mut whys, mut spaces, mut mentioned) = (Vec::new(), Vec::new(), Vec::new());
    for (vector, why) in contradiction.equations.iter().map(|&it| &relaxation.equations[it]).chain(others) {
        whys.extend(relaxation.hull_whys(vector).into_iter().chain([*why]));
        spaces.extend(Hulls::elements(vector).filter_map(|it| relaxation.elements.all[it.0].space));
        mentioned.extend(Hulls::atoms(vector).iter().map(|it| Atom(it.0)));
    }
    let (watches_all, mut pairs) = (contradiction.watched.is_none(), contradiction.pairs);
    let named = || {
        let hulls =
            sorted(spaces.clone()).into_iter().filter_map(|space| relaxation.bounds[&space].hull.as_ref());
        sorted(
            hulls.flat_map(|hull| relaxation.atoms_of(hull.all())).chain(mentioned.iter().copied()).collect(),
        )
    };
    // A form that looks only at late atoms takes each other atom in those equations to differ from them.
    if contradiction.equations.iter().any(|it| relaxation.horizons.contains_key(it)) {
        let named = named();
        for &late in contradiction.watched.iter().flatten() {
            meter.charge(2 * named.len())?;
            let rivals =
                named.iter().filter(|&&atom| atom != late && !rivals.freshness.are_apart(atom, late, pool));
            pairs.extend(rivals.map(|&atom| (atom.max(late), atom.min(late))));
        }
    }
    // An atom that equals a pad is not in the basis that has the pad's output instead.
    if !relaxation.elements.pads.is_empty() {
        let named = named();
        for (pad, merged) in
            relaxation.elements.pads.values().filter(|it| named.binary_search(&it.0.name).is_ok())
        {
            meter.charge(2 * named.len())?;
            let rivals = named.iter().filter(|&&atom| {
                atom != pad.application && !rivals.freshness.are_apart(atom, pad.application, pool)
            });
            pairs.extend(rivals.map(|&atom| (atom.max(pad.application), atom.min(pad.application))));
            whys.push(*merged);
        }
    }
    let watched = contradiction.watched.unwrap_or_else(named);
    FirstSteps::new(whys, pairs, &watched, watches_all).lemma(spaces, relaxation, rivals, pool, meter)
}

impl<'a> FirstSteps<'a> {
    /// The watched atoms must rise. If it `watches_all`, they are those that the attacker may have to compose.
    pub fn new(whys: Vec<Why>, pairs: Vec<(Atom, Atom)>, watched: &'a [Atom], watches_all: bool) -> Self {
        FirstSteps {
            whys,
            pairs,
            watched,
            watches_all,
            options: Vec::new(),
            free: Vec::new(),
            found: HashMap::new(),
        }
    }

    /// The spaces must have their bounds.
    pub fn lemma(
        mut self,
        mut pending: Vec<usize>,
        relaxation: &mut Relaxation<'_>,
        rivals: &Rivals<'_>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<Lemma> {
        let mut spaces = BTreeSet::new();
        while let Some(space) = pending.pop() {
            if relaxation.elements.stage(space).is_some() && spaces.insert(space) {
                pending.extend(&relaxation.bounds[&space].lower);
            }
        }
        for space in spaces {
            self.add_space(space, relaxation, pool, meter)?;
        }
        if !self.free.is_empty() {
            let literals = sorted(relaxation.elements.literals.to_vec());
            return Ok(Lemma::new(Inference::Deduction, literals, vec![pool.and(self.free)]));
        }
        let mut pairs = sorted(self.pairs);
        meter.charge(20 * pairs.len())?;
        pairs.retain(|&(a, b)| pool.may_unify(a, b));
        let inference =
            if relaxation.elements.has_attacker() { Inference::Deduction } else { Inference::Separation };
        let mut lemma = rivals.lemma(inference, self.whys, pairs, relaxation.solved, pool);
        self.options.sort_by_key(|option| option.0);
        let (likely, unlikely) =
            self.options.split_at(self.options.partition_point(|it| it.0 < Promise::Unbounded));
        lemma.options.splice(..0, likely.iter().map(|it| it.1));
        lemma.options.extend(unlikely.iter().map(|it| it.1));
        lemma.options.retain(|&option| option != Prop::FALSE);
        lemma.is_valid &= relaxation.elements.inputs.is_empty();
        Ok(lemma)
    }

    /// The lower spaces must have been added.
    fn add_space(
        &mut self,
        space: usize,
        relaxation: &mut Relaxation<'_>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let (elements, bound) = (relaxation.elements, &relaxation.bounds[&space]);
        let stage = elements.stage(space).expect("it is the attacker's");
        let inherited = bound.lower.iter().filter_map(|lower| self.found.get(lower)).flatten().copied();
        let mut found = sorted(relaxation.atoms_of(&bound.found).chain(inherited).collect());
        let mut seen = HashSet::<Atom>::from_iter(found.iter().chain(&bound.composed).copied());
        found.retain(|atom| !bound.composed.contains(atom));
        let (has_lower, solved) = (!bound.lower.is_empty(), &mut *relaxation.solved);

        // The steps that need no look, as the representatives have them, each with why it is this one.
        let mut settled = HashMap::new();
        for &step in &stage.excluded {
            let (step, merged) = represented(step, solved, meter)?;
            settled.entry(step).or_insert(merged);
        }
        for mark in elements.marks_below(space) {
            let (step, merged) = represented(mark.step, solved, meter)?;
            settled.insert(step, merged);
        }
        let given = stage.knowledge.outputs().filter(|&it| elements.is_given(it, stage));
        settled.extend(given.map(|it| (Step::Output(it.1), Why::default())));

        let mut steps = sorted(stage.knowledge.terms.iter().map(|&term| Step::Output(term)).collect());
        steps.extend(pool.opening_steps(None, false));
        steps.extend(self.watched.iter().filter(|&&it| pool.is_public(it)).map(|&it| Step::Compose(it)));
        let (mut harmful, mut opened) = (Vec::new(), 0);
        loop {
            steps.extend(
                found[opened..].iter().flat_map(|&anchor| pool.opening_steps(Some(anchor), has_lower)),
            );
            opened = found.len();
            let Some(step) = steps.pop() else { break };
            meter.charge(20 + self.watched.len())?;
            if let Some(&why) = settled.get(&step) {
                self.whys.push(why);
                continue;
            }
            let Some(fit) = pool.fit(step, meter)? else { continue };
            let (result, why) = solved.resolve(&pool[fit.result], meter)?;
            if atoms(&result).any(|atom| self.watched.binary_search(&atom).is_ok()) {
                let composes = matches!(step, Step::Compose(_));
                harmful.push((step, if composes { Promise::Composes } else { Promise::HoldsAWatchedAtom }));
            } else if self.watches_all || atoms(&result).any(|atom| pool.takes_a_value(atom)) {
                harmful.push((step, Promise::Unbounded));
            } else {
                self.whys.push(why);
                for atom in atoms(&result) {
                    let rivals = self.watched.iter().filter(|&&it| pool.may_merge(atom, it));
                    self.pairs.extend(rivals.map(|&it| (it.max(atom), it.min(atom))));
                    found.extend(seen.insert(atom).then_some(atom));
                }
            }
        }
        self.found.insert(space, found);

        harmful.sort_unstable();
        let before = stage.without(harmful.iter().map(|it| it.0));
        let mut known = None;
        for (step, promise) in harmful {
            let mut parts = vec![pool.taken(step, &before, meter)?];
            let Step::Output(term) = step else {
                self.options.push((promise, parts[0]));
                if known.is_none() {
                    known = Some(Known::at(space, elements, solved, pool, meter)?);
                }
                if known
                    .as_ref()
                    .expect("it was just made")
                    .has_premises(step, parts[0], solved, pool, meter)?
                    && let Some(fit) = pool.fit(step, meter)?
                {
                    self.free.push(pool.step(step, fit.result, stage));
                }
                continue;
            };
            parts.extend(
                elements.inputs.get(&term).into_iter().flatten().map(|&it| pool.deducible_at(it, &before)),
            );
            for (guard, _) in stage.knowledge.outputs().filter(|output| output.1 == term) {
                self.options.push((promise, pool.and(parts.iter().copied().chain([guard]))));
            }
        }
        Ok(())
    }
}

fn represented(step: Step, solved: &mut SolvedForm, meter: &mut Meter) -> Limited<(Step, Why)> {
    Ok(match step {
        Step::Open(atom, number) => {
            solved.representative(atom, meter).map(|it| (Step::Open(it.0, number), it.1))?
        }
        Step::Compose(atom) => solved.representative(atom, meter).map(|it| (Step::Compose(it.0), it.1))?,
        Step::Output(_) | Step::Yield(_) => (step, Why::default()),
    })
}

/// The conflict, if the result of a first step is a sum of what the attacker had before it.
pub(super) fn needless_step(
    elements: &Elements<'_>,
    solved: &mut SolvedForm,
    pool: &Pool,
    meter: &mut Meter,
) -> Limited<Option<Lemma>> {
    for marks in elements.marks.chunk_by(|a, b| a.space == b.space) {
        let space = marks[0].space;
        let stage = elements.stage(space).expect("it is the attacker's");
        let is_before = |its: usize| {
            its == space
                || (elements.knowledge(its) == elements.knowledge(space) && elements.is_below(its, space))
        };
        let (mut span, mut whys) = (Echelon::default(), Vec::new());
        for element in elements.all.iter().filter(|element| element.space.is_some_and(is_before)) {
            span.insert(summands(&element.target, meter)?, meter)?;
            whys.push(element.why);
        }
        for (_, term) in
            stage.knowledge.outputs().filter(|&it| it.0 == Prop::TRUE && elements.is_given(it, stage))
        {
            let (term, why) = solved.resolve(&pool[term], meter)?;
            span.insert(summands(&term, meter)?, meter)?;
            whys.push(why);
        }
        for mark in marks.iter().filter(|mark| !mark.is_free) {
            let (result, why) = solved.resolve(&pool[mark.result], meter)?;
            if let Some(used) = span.recipe(&result, meter)? {
                let taken = solved.reasons.given(mark.literal);
                let used = used.into_iter().map(|place| whys[place as usize]).chain([why, taken]);
                return Ok(Some(Lemma::conflict(Inference::Deduction, solved.reasons.literals(used))));
            }
        }
    }
    Ok(None)
}
