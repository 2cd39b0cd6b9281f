//! The Boolean structure of formulas as clauses, each node defined only in the polarity it is used in.

use hashbrown::{HashMap, HashSet};

use super::sat::{Instance, Lit};
use crate::limits::Limited;
use crate::term::{Node, Prop};
use crate::theory::{Context, Lemma};

pub(super) struct Skeleton {
    pub sat: Instance,
    /// For each unsigned formula, its literal and whether each polarity has been asked for.
    literals: HashMap<Prop, (Lit, [bool; 2])>,
    /// Formulas that must hold if their literal does, and have no clauses yet.
    undefined: Vec<(Prop, Lit)>,
}

impl Skeleton {
    /// The `fixed` facts always hold, so each has the literal [`Lit::TRUE`].
    pub fn new(fixed: &[Prop]) -> Skeleton {
        let mut skeleton =
            Skeleton { sat: Instance::default(), literals: HashMap::new(), undefined: Vec::new() };
        for &fact in fixed.iter().rev() {
            skeleton
                .literals
                .entry(fact.positive())
                .or_insert((Lit::TRUE.signed(fact.is_positive()), [false; 2]));
            let literal = skeleton.literal(fact);
            skeleton.sat.clause([literal]);
        }
        skeleton
    }

    /// A literal that implies the formula, after [`define_all`](Skeleton::define_all).
    pub fn literal(&mut self, prop: Prop) -> Lit {
        let (variable, asked) =
            self.literals.entry(prop.positive()).or_insert_with(|| (self.sat.variable(), [false; 2]));
        let literal = variable.signed(prop.is_positive());
        if !std::mem::replace(&mut asked[usize::from(prop.is_positive())], true) && literal != Lit::FALSE {
            self.undefined.push((prop, literal));
        }
        literal
    }

    pub fn add_lemma(&mut self, lemma: &Lemma, guard: Lit) {
        let props = lemma.reason.iter().map(|&literal| !literal).chain(lemma.options.iter().copied());
        let clause: Vec<Lit> = props.map(|prop| self.literal(prop)).chain([!guard]).collect();
        self.sat.clause(clause);
    }

    /// Writes the clauses of the connectives, and has `define_predicate` write those of the predicates. After a
    /// spent budget it goes on where it stopped.
    pub fn define_all(
        &mut self,
        context: &mut Context,
        mut define_predicate: impl FnMut(Prop, Lit, &mut Instance, &mut Context) -> Limited<()>,
    ) -> Limited<()> {
        while let Some(&(prop, literal)) = self.undefined.last() {
            context.meter.charge(10 + 10 * context.pool[prop].parts().len())?;
            self.undefined.pop();
            match context.pool[prop] {
                Node::And(ref parts) if prop.is_positive() => {
                    for &part in parts {
                        let part = self.literal(part);
                        self.sat.clause([!literal, part]);
                    }
                }
                Node::And(ref parts) => {
                    let clause: Vec<Lit> =
                        parts.iter().map(|&part| self.literal(!part)).chain([!literal]).collect();
                    self.sat.clause(clause);
                }
                Node::Xor([a, b]) => {
                    for truth in [true, false] {
                        let pair = [a.signed(truth), b.signed(truth == prop.is_positive())]
                            .map(|part| self.literal(part));
                        self.sat.clause([!literal, pair[0], pair[1]]);
                    }
                }
                _ => define_predicate(prop, literal, &mut self.sat, context)
                    .inspect_err(|_| self.undefined.push((prop, literal)))?,
            }
        }
        Ok(())
    }

    /// Predicates of the last model that imply the facts, and an option of each lemma whose reason they hold.
    pub fn implicant(&self, facts: &[Prop], lemmas: &[Lemma], context: &mut Context) -> Limited<Vec<Prop>> {
        let (mut needed, mut predicates) = (HashSet::new(), Vec::new());
        let mut pending: Vec<Prop> = facts.iter().rev().copied().collect();
        let mut waiting: Vec<&Lemma> = lemmas.iter().collect();
        while !pending.is_empty() {
            while let Some(prop) = pending.pop() {
                context.meter.charge(4 + 2 * context.pool[prop].parts().len())?;
                match context.pool[prop] {
                    _ if !needed.insert(prop) => {}
                    Node::And(ref parts) if prop.is_positive() => pending.extend(parts.iter().rev()),
                    Node::And(ref parts) => {
                        pending.extend(self.pick(parts.iter().map(|&part| !part), &needed))
                    }
                    Node::Xor(parts) => pending.extend(parts.map(|part| part.signed(self.holds(part)))),
                    _ => predicates.push(prop),
                }
            }
            context.meter.charge(2 * waiting.len())?;
            for lemma in
                waiting.extract_if(.., |lemma| lemma.reason.iter().all(|literal| needed.contains(literal)))
            {
                pending.extend(self.pick(lemma.options.iter().copied(), &needed));
            }
        }
        Ok(predicates)
    }

    /// An option that the model has, unless one is needed already.
    fn pick(&self, mut options: impl Iterator<Item = Prop> + Clone, needed: &HashSet<Prop>) -> Option<Prop> {
        if options.clone().any(|option| needed.contains(&option)) {
            None
        } else {
            options.find(|&option| self.holds(option))
        }
    }

    fn holds(&self, prop: Prop) -> bool {
        self.literals
            .get(&prop.positive())
            .is_some_and(|entry| self.sat.holds(entry.0.signed(prop.is_positive())))
    }
}
