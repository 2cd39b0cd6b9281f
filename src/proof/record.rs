//! The steps that have been made, whether or not the refutation will use them.

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::logic::{FormId, Lit, as_set};
use crate::algebra::Poly;
use crate::term::{Atom, Inference, SortId, Sum};

pub(super) type StepId = usize;

/// A word of a line.
#[derive(Clone)]
pub(super) enum Word {
    Literal(Lit),
    Term(Sum),
    /// The term that is just this atom.
    Atom(Atom),
    Form(FormId),
    Step(StepId),
    Symbol(Atom),
    Sort(SortId),
    Number(usize),
    Keyword(&'static str),
    List(Vec<Word>),
}

impl Word {
    pub fn times(self, factor: &Poly) -> Word {
        if factor.is_one() {
            self
        } else {
            Word::List([self].into_iter().chain(factor.powers().map(Word::Number)).collect())
        }
    }
}

/// Why some literals cannot all hold.
#[derive(Clone)]
pub(super) struct Justification {
    pub inference: Inference,
    /// Equations, each with the atom that it is solved for.
    pub bindings: Vec<(Lit, Atom)>,
    pub witness: Vec<Word>,
}

#[derive(Default)]
pub(super) struct Record {
    steps: IndexMap<Box<[Lit]>, Justification, DefaultHashBuilder>,
    #[cfg(test)]
    pub fault: Option<crate::theory::Fault>,
}

impl Record {
    /// A nogood that is known keeps its first justification.
    pub fn add(&mut self, nogood: impl IntoIterator<Item = Lit>, justification: Justification) -> StepId {
        let nogood = as_set(nogood.into_iter().filter(|&literal| literal != Lit::TRUE));
        #[cfg(test)]
        let nogood = match self.fault {
            Some(crate::theory::Fault::Rule(rule, dropped)) if rule == justification.inference => {
                as_set(nogood.iter().rev().enumerate().filter(|it| it.0 != dropped).map(|it| *it.1))
            }
            _ => nogood,
        };
        let entry = self.steps.entry(nogood);
        let step = entry.index();
        entry.or_insert(justification);
        step
    }

    pub fn plain(
        &mut self,
        inference: Inference,
        nogood: impl IntoIterator<Item = Lit>,
        witness: Vec<Word>,
    ) -> StepId {
        self.add(nogood, Justification { inference, bindings: Vec::new(), witness })
    }

    pub fn propagation(
        &mut self,
        nogood: impl IntoIterator<Item = Lit>,
        hints: impl IntoIterator<Item = StepId>,
    ) -> StepId {
        self.plain(Inference::Propagation, nogood, hints.into_iter().map(Word::Step).collect())
    }

    pub fn nogood(&self, step: StepId) -> &[Lit] {
        self.steps.get_index(step).expect("the step was added").0
    }

    pub fn justification(&self, step: StepId) -> &Justification {
        &self.steps[step]
    }
}
