//! The ways in which a rule can give the attacker something new, and their premises as formulas.
//!
//! To use a rule, the attacker hands over an instance of its left side. It composes the top of that, and takes the
//! rest from what it knows. Let the right side be a subterm of the left. If the attacker has composed that subterm, or
//! has handed it over whole, then it learns nothing. So the subterm lies strictly inside an application that it did not
//! compose, the *anchor*, and every symbol above the anchor is public. An *opening* is a rule with such a place. Its
//! premises are the anchor and the *siblings*: the other arguments of the symbols above it.
//!
//! The attacker may also be given back an application that it composed earlier, and that the facts do not name. If it
//! opens that, the step is named after the first application on the way down that it did not compose. Such an opening
//! is *wrapped*: what it was given back is one more sibling, and it need not know the anchor itself.
//!
//! A rule with a ground right side has one opening, without an anchor, whose premises are the left side's arguments.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::attacker::{Stage, Step};
use super::evaluate::{Assignment, Evaluator};
use super::node::{Atom, Kind, Prop, Sum, atoms};
use super::pool::Pool;
use crate::limits::{Limited, Meter};

#[derive(Clone)]
struct Opening {
    rule: usize,
    anchor: Option<Atom>,
    siblings: Vec<Sum>,
    /// Whether the anchor is known only inside one of the siblings.
    is_wrapped: bool,
}

/// How an application fits the anchor of an opening.
#[derive(Clone)]
pub(crate) struct Fit {
    pub result: Sum,
    /// What must hold of its arguments.
    pub conditions: Prop,
    /// Of the variables in the anchor.
    values: Assignment,
}

#[derive(Default)]
pub(crate) struct Openings {
    all: Vec<Opening>,
    /// Whether a public symbol heads a rule that builds its right side from variables.
    has_building_rule: bool,
    fits: HashMap<(Atom, u32), Option<Fit>>,
    /// By the predicate that marks the step.
    premises: HashMap<Prop, Prop>,
    /// The unknowns that stand for a rule's variables.
    witnesses: HashSet<Atom>,
}

impl Pool {
    pub(super) fn list_openings(&mut self, number: usize) {
        let rule = self.all_rules()[number].clone();
        if !self.is_public(rule.left) {
            return;
        } else if self.is_ground(rule.right) {
            let siblings = self.arguments(rule.left).to_vec();
            return self.openings.all.push(Opening {
                rule: number,
                anchor: None,
                siblings,
                is_wrapped: false,
            });
        }
        // For each subterm of the left side, an application that has it at some place.
        let (mut parents, mut pending) = (HashMap::new(), vec![rule.left]);
        while let Some(parent) = pending.pop() {
            for (place, &argument) in self.arguments(parent).iter().enumerate() {
                pending
                    .extend(parents.try_insert(argument, (parent, place)).ok().and(self.only_atom(argument)));
            }
        }
        self.openings.has_building_rule |= !parents.contains_key(&rule.right);
        let (mut path, mut inner) = (Vec::new(), rule.right);
        while let Some(&(parent, place)) = parents.get(&inner) {
            path.push((parent, place));
            inner = self.lone(parent);
        }
        let (mut siblings, mut wrappings) = (Vec::new(), Vec::new());
        for pair in path.windows(2).rev() {
            let [(anchor, _), (above, place)] = [pair[0], pair[1]];
            if !self.is_public(above) {
                break;
            }
            let arguments = self.arguments(above).iter().enumerate();
            siblings.extend(arguments.filter(|it| it.0 != place).map(|it| *it.1));
            let opening = |siblings: &Vec<Sum>, is_wrapped| Opening {
                rule: number,
                anchor: Some(anchor),
                siblings: siblings.clone(),
                is_wrapped,
            };
            self.openings.all.push(opening(&siblings, false));
            self.openings.all.extend(wrappings.iter().map(|it| opening(it, true)));
            wrappings.push([&siblings[..], &[self.lone(anchor)]].concat());
        }
    }

    /// # Panics
    /// What the attacker can deduce is undecidable in general once it may use a rule that builds its right side.
    pub fn assert_subterm_rules(&self) {
        assert!(!self.openings.has_building_rule, "no public symbol heads a rule that builds its right side");
    }

    pub fn has_openings(&self) -> bool {
        !self.openings.all.is_empty()
    }

    /// The steps that open an application, or with `None` those that need no anchor. If it `may_be_wrapped`, those
    /// come too that open it inside another one.
    pub fn opening_steps(&self, application: Option<Atom>, may_be_wrapped: bool) -> Vec<Step> {
        let head = |atom: Option<Atom>| atom.map(|atom| self.head(atom));
        let fits = |it: &Opening| head(it.anchor) == head(application) && (may_be_wrapped || !it.is_wrapped);
        let fitting = self.openings.all.iter().zip(0..).filter(|it| fits(it.0));
        fitting
            .map(|(_, number)| application.map_or(Step::Yield(number), |it| Step::Open(it, number)))
            .collect()
    }

    /// Whether a step, and no assertion, has brought in the application.
    pub fn is_from_a_pattern(&self, application: Atom, meter: &mut Meter) -> Limited<bool> {
        Ok(!self.openings.witnesses.is_empty()
            && self.atoms_below([application], meter)?.iter().any(|it| self.openings.witnesses.contains(it)))
    }

    /// What a step gives, and on which conditions. With `None` it can never be taken.
    pub fn fit(&mut self, step: Step, meter: &mut Meter) -> Limited<Option<Fit>> {
        let result = match step {
            Step::Output(term) => term,
            Step::Compose(application) => self.lone(application),
            Step::Yield(number) => self.all_rules()[self.openings.all[number as usize].rule].right,
            Step::Open(application, number) => {
                if !self.openings.fits.contains_key(&(application, number)) {
                    let fit = self.fit_anchor(application, number, meter)?;
                    self.openings.fits.insert((application, number), fit);
                }
                return Ok(self.openings.fits[&(application, number)].clone());
            }
        };
        Ok(Some(Fit { result, conditions: Prop::TRUE, values: Assignment::new() }))
    }

    /// The formula that a step is taken at a stage, apart from the guard of an output.
    pub fn taken(&mut self, step: Step, stage: &Arc<Stage>, meter: &mut Meter) -> Limited<Prop> {
        assert!(stage.excludes(step), "no step is among its own premises");
        let Some(Fit { result, conditions, mut values }) = self.fit(step, meter)? else {
            return Ok(Prop::FALSE);
        };
        meter.charge(20 + stage.knowledge.terms.len() + stage.excluded.len())?;
        let mark = self.step(step, result, stage);
        if let Some(&known) = self.openings.premises.get(&mark) {
            return Ok(known);
        }
        let (mut parts, mut premises) = (vec![mark, conditions], Vec::new());
        if let Step::Compose(application) = step {
            premises.extend(self.arguments(application));
        } else if let Step::Open(application, number) = step
            && !self.openings.all[number as usize].is_wrapped
        {
            premises.push(self.lone(application));
        }
        if let Step::Open(_, number) | Step::Yield(number) = step {
            let siblings = self.openings.all[number as usize].siblings.clone();
            self.add_witnesses(&siblings, &mut values, &mut parts, meter)?;
            for sibling in siblings {
                let instance = Evaluator::partial(&values).value(sibling, self, meter)?;
                let (mut premise, below) =
                    (self.sum(instance), self.atoms_below(atoms(&self[sibling]), meter)?);
                // The search keeps only the values of unknowns in normal form.
                if below.iter().any(|&it| !self.rules(it).is_empty()) {
                    let name = self.fresh(Kind::Unknown);
                    let name = self.lone(name);
                    parts.push(self.equal(name, std::mem::replace(&mut premise, name), meter)?);
                }
                premises.push(premise);
            }
        }
        parts.extend(premises.into_iter().map(|premise| self.deducible_at(premise, stage)));
        let taken = self.and(parts);
        self.openings.premises.insert(mark, taken);
        Ok(taken)
    }

    /// A variable gets a witness only if no term that is written stands for it.
    fn fit_anchor(&mut self, application: Atom, number: u32, meter: &mut Meter) -> Limited<Option<Fit>> {
        let Opening { rule, anchor: Some(anchor), .. } = self.openings.all[number as usize] else {
            return Ok(None);
        };
        let Some((mut values, equations)) = self.match_written(anchor, application, meter)? else {
            return Ok(None);
        };
        let (mut parts, anchor) = (Vec::new(), self.lone(anchor));
        self.add_witnesses(&[anchor], &mut values, &mut parts, meter)?;
        parts.push(self.instances_equal(&equations, &values, meter)?);
        let result = Evaluator::partial(&values).value(self.all_rules()[rule].right, self, meter)?;
        let (result, conditions) = (self.sum(result), self.and(parts));
        Ok((conditions != Prop::FALSE).then_some(Fit { result, conditions, values }))
    }

    /// Gives each variable of the patterns that has no value a new unknown, and notes the fact of its sort.
    fn add_witnesses(
        &mut self,
        patterns: &[Sum],
        values: &mut Assignment,
        facts: &mut Vec<Prop>,
        meter: &mut Meter,
    ) -> Limited<()> {
        for variable in self.atoms_below(patterns.iter().flat_map(|&it| atoms(&self[it])), meter)? {
            if self.is_unknown(variable) && !values.contains_key(&variable) {
                let witness = self.fresh_of_sort(Kind::Unknown, self.sort(variable));
                self.openings.witnesses.insert(witness);
                facts.push(self.new_sort_fact(witness));
                values.insert(variable, self.lone(witness));
            }
        }
        Ok(())
    }
}
