//! Hands Z3 the first steps of every component's automaton at once, from the formulas as written.
//!
//! This finds the short solutions of wide problems, whose automata have too many letters. A
//! *closed* unrolling holds the solutions below some degree, and can only say `sat`. An *open* one
//! holds the beginnings of all solutions, of any degree, and can only say `unsat`.

mod gates;
mod open;
mod steps;
mod unrolling;
mod window;

use open::Open;
use unrolling::{Shape, Unrolling};

use super::Context;
use super::sat::{CLAUSE_COST, START_COST};
use super::schedule::{Block, Decision};
use crate::limits::Limited;
use crate::term::{Atom, Node, Prop, Test};

/// The most steps of a first unrolling.
const LONGEST_START: usize = 16;

#[derive(Default)]
pub(super) struct Unroller {
    /// How often the present check has doubled the size.
    pub level: u32,
    /// One for each level, so that a hard check does not slow the easy ones after it.
    closed: Vec<Option<Unrolling>>,
    open: Option<Open>,
    /// Whether the closed unrolling of this level is known to fail for the present check.
    closed_failed: bool,
    /// Known once the present check has had a turn.
    degrees: Option<Degrees>,
}

/// What sizes the unrollings of a block.
#[derive(Clone, Copy, Default)]
struct Degrees {
    /// The highest powers of h over an unknown, and over anything else.
    unknowns: usize,
    constants: usize,
    /// About how many clauses one step of one component takes.
    step_clauses: u64,
    /// The number of constants and applications.
    named: u64,
}

impl Unroller {
    /// Starts a new check.
    pub fn begin(&mut self) {
        (self.level, self.closed_failed, self.degrees) = (0, false, None);
    }

    pub fn is_used(&self) -> bool {
        self.all().next().is_some()
    }

    pub fn is_bloated(&self) -> bool {
        self.all().any(Unrolling::is_bloated)
    }

    fn all(&self) -> impl Iterator<Item = &Unrolling> {
        self.closed.iter().flatten().chain(self.open.as_ref().map(|open| &open.unrolling))
    }

    /// Gives `None` when the next unrolling costs more than the budget that is left.
    pub fn run(
        &mut self,
        block: &Block,
        fixed: &[Prop],
        assumed: &[Prop],
        context: &mut Context,
    ) -> Limited<Option<Decision>> {
        let degrees = match self.degrees {
            Some(degrees) => degrees,
            None => *self.degrees.insert(Degrees::of(block, context)?),
        };
        loop {
            let (closed, open) = degrees.shapes(self.level);
            let build = |shape: Shape, context: &mut Context| {
                let is_affordable = degrees.price(shape) <= context.meter.remaining();
                is_affordable.then(|| Unrolling::new(shape, block, fixed, context)).transpose()
            };
            if !self.closed_failed {
                self.closed.resize_with(self.closed.len().max(self.level as usize + 1), || None);
                let kept = &mut self.closed[self.level as usize];
                if !kept.as_ref().is_some_and(|old| old.covers(closed, block, &context.pool)) {
                    *kept = build(closed, context)?;
                }
                let Some(unrolling) = kept else { return Ok(None) };
                if let Some(model) = unrolling.find_solution(block, assumed, context)? {
                    return Ok(Some(Some(model)));
                }
                self.closed_failed = true;
            }
            let reach = degrees.reach(self.level);
            let serves = |old: &Open| {
                old.unrolling.covers(open, block, &context.pool) && old.suits(reach, degrees.constants)
            };
            if !self.open.as_ref().is_some_and(serves) {
                self.open = build(open, context)?.map(|unrolling| Open::new(unrolling, reach));
            }
            let Some(open) = &mut self.open else { return Ok(None) };
            if open.refutes(block, fixed, assumed, context)? {
                return Ok(Some(None));
            }
            (self.level, self.closed_failed) = (self.level + 1, false);
        }
    }
}

impl Degrees {
    fn of(block: &Block, context: &mut Context) -> Limited<Degrees> {
        let Context { pool, meter, .. } = context;
        let mut degrees = Degrees::default();
        let tests = block.leaves.iter().filter_map(|&leaf| match pool[leaf] {
            Node::Test(test, sum, _) => Some((test, sum)),
            Node::Occurs(_, sum) => Some((Test::Zero, sum)),
            _ => None,
        });
        let mut symbols: Vec<Atom> = block.atoms.iter().filter_map(|&atom| pool.symbol(atom)).collect();
        let arguments =
            block.atoms.iter().flat_map(|&atom| pool.arguments(atom)).map(|&sum| (Test::Zero, sum));
        for (test, sum) in tests.chain(arguments) {
            meter.charge(pool[sum].cost())?;
            let mut summands = 0;
            for (index, poly) in pool[sum].entries() {
                let is_unknown = pool.is_unknown(Atom(*index));
                let highest = if is_unknown { &mut degrees.unknowns } else { &mut degrees.constants };
                *highest = poly.degree().max(*highest);
                summands += if is_unknown { poly.weight() as u64 } else { 0 };
            }
            degrees.step_clauses += 1 + gates::clause_count(test, summands);
        }
        // Any two applications of a symbol may need their arguments to be equal.
        symbols.sort_unstable();
        let pairs: usize =
            symbols.chunk_by(|a, b| a == b).map(|same| same.len() * (same.len() - 1) / 2).sum();
        degrees.step_clauses += 4 * pairs as u64;
        degrees.named = block.atoms.iter().filter(|&&atom| !pool.is_unknown(atom)).count() as u64;
        Ok(degrees)
    }

    /// How far a window looks to each side. A longer one confines more demands.
    fn reach(self, level: u32) -> usize {
        self.unknowns << level.min(40)
    }

    /// The closed and the open shape of a level.
    fn shapes(self, level: u32) -> (Shape, Shape) {
        let scale = 1usize << level.min(40);
        let steps = (self.constants + 1).saturating_sub(self.unknowns).clamp(1, LONGEST_START) * scale;
        let parameters = level as usize + usize::from(self.named == 0);
        // Without h, later steps do only what parameters do.
        let (steps, parameters) = if self.unknowns + self.constants == 0 {
            (1, parameters.max(scale / 2))
        } else {
            (steps, parameters)
        };
        let open = Shape {
            is_closed: false,
            steps: steps.max(self.reach(level) + self.constants + 1),
            parameters: 0,
        };
        (Shape { is_closed: true, steps, parameters }, open)
    }

    fn price(self, shape: Shape) -> u64 {
        let clauses = self
            .step_clauses
            .saturating_mul(self.named + shape.parameters as u64)
            .saturating_mul(shape.steps as u64);
        clauses.saturating_mul(CLAUSE_COST).saturating_add(START_COST)
    }
}
