//! How large a block's unrollings are at each level, and what they cost.

use super::gates;
use super::unrolling::Shape;
use crate::limits::Limited;
use crate::search::Context;
use crate::search::block::Block;
use crate::search::sat::{CLAUSE_COST, START_COST};
use crate::term::{Atom, Node, Test};

/// The most steps of a first unrolling.
const LONGEST_START: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Sizing {
    /// The highest powers of h over an unknown, and over anything else.
    unknown_degree: usize,
    pub named_degree: usize,
    /// About how many clauses one step of one component takes.
    step_clauses: u64,
    /// The number of constants and applications.
    named: u64,
}

impl Sizing {
    pub fn of(block: &Block, context: &mut Context) -> Limited<Sizing> {
        let Context { pool, meter, .. } = context;
        let mut sizing = Sizing::default();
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
                let highest = if is_unknown { &mut sizing.unknown_degree } else { &mut sizing.named_degree };
                *highest = poly.degree().max(*highest);
                summands += if is_unknown { poly.weight() as u64 } else { 0 };
            }
            sizing.step_clauses += 1 + gates::clause_count(test, summands);
        }
        // Any two applications of a symbol may need their arguments to be equal.
        symbols.sort_unstable();
        let pairs: usize =
            symbols.chunk_by(|a, b| a == b).map(|same| same.len() * (same.len() - 1) / 2).sum();
        sizing.step_clauses += 4 * pairs as u64;
        sizing.named = block.atoms.iter().filter(|&&atom| !pool.is_unknown(atom)).count() as u64;
        Ok(sizing)
    }

    /// How far a window looks to each side. A longer one confines more demands.
    pub fn reach(self, level: u32) -> usize {
        self.unknown_degree << level.min(40)
    }

    /// The closed and the open shape of a level.
    pub fn shapes(self, level: u32) -> (Shape, Shape) {
        let scale = 1usize << level.min(40);
        let steps =
            (self.named_degree + 1).saturating_sub(self.unknown_degree).clamp(1, LONGEST_START) * scale;
        let parameters = level as usize + usize::from(self.named == 0);
        // Without h, later steps do only what parameters do.
        let (steps, parameters) = if self.unknown_degree + self.named_degree == 0 {
            (1, parameters.max(scale / 2))
        } else {
            (steps, parameters)
        };
        let open = Shape {
            is_closed: false,
            steps: steps.max(self.reach(level) + self.named_degree + 1),
            parameters: 0,
        };
        (Shape { is_closed: true, steps, parameters }, open)
    }

    pub fn price(self, shape: Shape) -> u64 {
        let clauses = self
            .step_clauses
            .saturating_mul(self.named + shape.parameters as u64)
            .saturating_mul(shape.steps as u64);
        clauses.saturating_mul(CLAUSE_COST).saturating_add(START_COST)
    }
}
