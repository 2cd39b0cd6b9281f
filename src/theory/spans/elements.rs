//! The literals that put a term into a span, and the order among those spans.
//!
//! Each such literal says that its target equals an *element* of a *space*. An `in-span` lists the generators of its
//! space. That of a `deducible` is the attacker at a [stage](Stage). Its generators are the results of the steps that
//! are *active* there: the outputs whose guards are among the literals, and the steps that are taken at a stage
//! *below*.
//!
//! One stage is below another if it is given fewer outputs, or has the same knowledge and excludes more steps. So no
//! active step rests on itself, and whatever is in the span of the active steps is truly deducible.

use std::cmp::Reverse;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexSet;

use crate::algebra::Vector;
use crate::limits::{Limited, Meter};
use crate::term::{Atom, HomomorphismKind, Knowledge, Node, Pool, Prop, Stage, Step, Sum};
use crate::theory::freshness::Pad;
use crate::theory::reasons::Why;
use crate::theory::solved_form::SolvedForm;

/// For some outputs, the targets that the attacker has made before it is given them. They count as the premises of
/// those outputs. The search finds them, and has the argument that they change nothing of what is deducible.
pub(crate) type Inputs = HashMap<Sum, Vec<Sum>>;

/// Where the coefficients of a span come from: GF(2), GF(2)\[h\] or its field of fractions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ring {
    Bits,
    Polynomials,
    Fractions,
}

#[derive(Clone)]
pub(super) struct Element {
    /// In the solved form's terms.
    pub target: Vector,
    pub why: Why,
    /// An equation is an element of no space, and 0.
    pub space: Option<usize>,
}

pub(super) enum Space {
    /// With one of the literals that have these generators.
    Listed(Prop),
    /// With the number of its knowledge.
    Attacker(Arc<Stage>, usize),
}

/// A step that is taken.
pub(super) struct Mark {
    pub literal: Prop,
    pub step: Step,
    pub result: Sum,
    pub space: usize,
    /// Whether it is active in its own space too.
    pub is_free: bool,
}

pub(super) struct Elements<'a> {
    /// Those of the listed spans first, in their order, and the equations last.
    pub all: Vec<Element>,
    /// Each comes after those below it.
    pub spaces: Vec<Space>,
    pub marks: Vec<Mark>,
    /// By their outputs, with their representatives.
    pub pads: HashMap<Sum, (Pad, Why)>,
    /// That of the attacker, if there is one.
    pub ring: Ring,
    pub inputs: &'a Inputs,
    pub literals: &'a [Prop],
    /// The literals about Boolean unknowns.
    guards: HashSet<Prop>,
    /// For each knowledge, the numbers of the terms whose guards hold.
    given: Vec<FixedBitSet>,
    /// And those whose guards do not fail.
    possible: Vec<FixedBitSet>,
}

pub(super) fn generators(span: Prop, pool: &Pool) -> &[Sum] {
    match &pool[span] {
        Node::Span(_, generators) => generators,
        _ => &[],
    }
}

impl<'a> Elements<'a> {
    /// The elements of the listed `spans`, of the `deducible` among the literals, and of the solved form's equations.
    pub fn new(
        spans: &[Prop],
        literals: &'a [Prop],
        inputs: &'a Inputs,
        solved: &mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Elements<'a>> {
        let (all, spaces, marks, pads, guards, given, possible) = Default::default();
        let mut this = Elements {
            all,
            spaces,
            marks,
            pads,
            ring: Ring::Bits,
            inputs,
            literals,
            guards,
            given,
            possible,
        };
        let mut twins = HashMap::new();
        for &span in spans {
            meter.charge(4 + generators(span, pool).len() / 4)?;
            let space = *twins.entry(generators(span, pool)).or_insert(this.spaces.len());
            this.spaces.extend((space == this.spaces.len()).then_some(Space::Listed(span)));
            this.add(span, space, solved, pool, meter)?;
        }
        this.add_attacker(literals, solved, pool, meter)?;
        let equations = solved.equations.iter().cloned();
        this.all.extend(equations.map(|(target, why)| Element { target, why, space: None }));
        Ok(this)
    }

    fn add(
        &mut self,
        literal: Prop,
        space: usize,
        solved: &mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let (target, why) = solved.resolve(&pool[pool[literal].sums().next().unwrap_or_default()], meter)?;
        let given = solved.reasons.given(literal);
        self.all.push(Element { target, why: solved.reasons.both(given, why), space: Some(space) });
        Ok(())
    }

    fn add_attacker(
        &mut self,
        literals: &[Prop],
        solved: &mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let (mut staged, mut knowledges) =
            (Vec::new(), IndexSet::<&Knowledge, DefaultHashBuilder>::default());
        for &literal in literals {
            if let Node::Deducible(_, stage) | Node::Step(_, _, stage) = &pool[literal] {
                assert!(literal.is_positive(), "nothing asks for a deduction to fail");
                meter.charge(10 + stage.knowledge.terms.len() / 2)?;
                staged.push((literal, stage, knowledges.insert_full(&stage.knowledge).0));
            }
        }
        if staged.is_empty() {
            return Ok(());
        }
        pool.assert_subterm_rules();
        self.ring = match pool.homomorphism {
            HomomorphismKind::Private => Ring::Bits,
            HomomorphismKind::Public => Ring::Polynomials,
            HomomorphismKind::Divisible => Ring::Fractions,
        };
        self.guards.extend(literals.iter().filter(|&&literal| matches!(pool[literal], Node::Boolean(_))));
        let mut terms = IndexSet::<Sum, DefaultHashBuilder>::default();
        for knowledge in knowledges {
            meter.charge(4 * knowledge.terms.len())?;
            let given = knowledge.outputs().filter(|output| self.holds(output.0));
            self.given.push(given.map(|output| terms.insert_full(output.1).0).collect());
            let possible = knowledge.outputs().filter(|output| !self.holds(!output.0));
            self.possible.push(possible.map(|output| terms.insert_full(output.1).0).collect());
        }
        let sizes = Vec::from_iter(self.given.iter().map(|given| given.count_ones(..)));
        staged.sort_by_key(|&(_, stage, it)| (sizes[it], it, Reverse(stage.excluded.len()), &stage.excluded));
        for same in staged.chunk_by(|a, b| (a.2, &a.1.excluded) == (b.2, &b.1.excluded)) {
            let space = self.spaces.len();
            self.spaces.push(Space::Attacker(same[0].1.clone(), same[0].2));
            for &(literal, ..) in same {
                match pool[literal] {
                    Node::Step(step, result, ref stage) => {
                        self.marks.push(Mark { literal, step, result, space, is_free: !stage.excludes(step) })
                    }
                    _ => self.add(literal, space, solved, pool, meter)?,
                }
            }
        }
        Ok(())
    }

    /// Changes the basis, with an equation between each output and its name. Only a refutation may rest on that.
    pub fn add_pads(
        &mut self,
        pads: &[Pad],
        solved: &mut SolvedForm,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        for pad in pads {
            let (output, resolved) = solved.resolve(&pool[pad.output], meter)?;
            let (application, merged) = solved.representative(pad.application, meter)?;
            let (target, why) =
                (output.plus(&Vector::unit(pad.name.0), meter)?, solved.reasons.both(resolved, merged));
            self.all.push(Element { target, why, space: None });
            self.pads.insert(pad.output, (Pad { application, ..*pad }, merged));
        }
        Ok(())
    }

    pub fn pad_applications(&self) -> HashSet<Atom> {
        self.pads.values().map(|pad| pad.0.application).collect()
    }

    /// The numbers of some elements, in the order for an elimination: those of the pads first.
    pub fn chosen(&self, is_chosen: impl Fn(&Element) -> bool) -> Vec<usize> {
        let others = 0..self.all.len() - self.pads.len();
        (others.end..self.all.len()).chain(others.filter(|&it| is_chosen(&self.all[it]))).collect()
    }

    pub fn holds(&self, guard: Prop) -> bool {
        guard == Prop::TRUE || self.guards.contains(&guard)
    }

    pub fn stage(&self, space: usize) -> Option<&Arc<Stage>> {
        if let Space::Attacker(stage, _) = &self.spaces[space] { Some(stage) } else { None }
    }

    /// The number of the knowledge of a space.
    pub fn knowledge(&self, space: usize) -> Option<usize> {
        if let Space::Attacker(_, knowledge) = self.spaces[space] { Some(knowledge) } else { None }
    }

    pub fn has_attacker(&self) -> bool {
        !self.given.is_empty()
    }

    pub fn is_below(&self, lower: usize, upper: usize) -> bool {
        match (&self.spaces[lower], &self.spaces[upper]) {
            _ if lower >= upper => false,
            (Space::Attacker(ours, a), Space::Attacker(theirs, b)) if a == b => ours.excludes_all_of(theirs),
            (Space::Attacker(_, a), Space::Attacker(_, b)) => self.given[*a].is_subset(&self.given[*b]),
            _ => false,
        }
    }

    /// Whether it is below however the open guards are chosen. They could let a knowledge overtake another.
    pub fn stays_below(&self, lower: usize, upper: usize) -> bool {
        let Some((a, b)) = self.knowledge(lower).zip(self.knowledge(upper)) else { return false };
        let (most, least) = (&self.possible[a], &self.given[b]);
        self.is_below(lower, upper) && (a == b || (most.is_subset(least) && !least.is_subset(most)))
    }

    /// Whether the element may bound an unknown in a generator of the space.
    pub fn is_earlier(&self, element: usize, space: usize) -> bool {
        self.all[element].space.is_none_or(|its| match self.spaces[its] {
            Space::Listed(_) => its < space,
            Space::Attacker(..) => self.is_below(its, space),
        })
    }

    /// Whether an output is active without a mark. One with inputs needs those once anything is excluded.
    pub fn is_given(&self, (guard, term): (Prop, Sum), stage: &Stage) -> bool {
        self.holds(guard)
            && (stage.excluded.is_empty()
                || !(stage.excludes(Step::Output(term)) || self.inputs.contains_key(&term)))
    }

    /// Those of the steps that are active in the space.
    pub fn marks_below(&self, space: usize) -> impl Iterator<Item = &Mark> {
        self.marks
            .iter()
            .filter(move |mark| self.is_below(mark.space, space) || (mark.is_free && mark.space == space))
    }

    /// The generators of a space, each with whether the attacker has composed it.
    pub fn generators(&self, space: usize, pool: &Pool) -> Vec<(Sum, bool)> {
        match &self.spaces[space] {
            Space::Listed(span) => generators(*span, pool).iter().map(|&it| (it, false)).collect(),
            Space::Attacker(stage, _) => {
                let given =
                    stage.knowledge.outputs().filter(|&it| self.is_given(it, stage)).map(|it| (it.1, false));
                let taken =
                    self.marks_below(space).map(|it| (it.result, matches!(it.step, Step::Compose(_))));
                let mut generators = Vec::from_iter(given.chain(taken));
                generators.sort_unstable();
                generators.dedup();
                generators
            }
        }
    }
}
