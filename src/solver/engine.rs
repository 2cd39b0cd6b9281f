//! All that is derived from the graph: normal forms, the search and what it has learned.

use super::carriers::Carriers;
use super::export::Numbering;
use super::graph::Graph;
use super::handle::Id;
use super::lower::Lowering;
use crate::limits::{Limited, Meter, Phase, Stop, release_free_memory};
use crate::search::Search;
use crate::term::{Assignment, Pool, Prop};
use crate::theory::Context;

/// The garbage that any engine may hold, in the pool's measure.
const LEAST_GARBAGE: usize = 1 << 14;
/// The most that is added to it for an engine that was costly to fill.
const MOST_GARBAGE: usize = 1 << 17;

pub(super) struct Assertion {
    pub formula: Id,
    pub label: Option<Box<str>>,
}

/// A model that is fit to show.
pub(super) struct Tidied {
    pub assignment: Assignment,
    pub numbering: Numbering,
    /// How many of the graph's declarations it has a value for.
    pub declarations: usize,
}

#[derive(Default)]
pub(super) struct Engine {
    pub context: Context,
    pub lowering: Lowering,
    pub carriers: Carriers,
    pub search: Search,
    /// The last model, as it is shown.
    pub tidied: Option<Tidied>,
    /// For each formula that the search holds, how many facts it had with it.
    pub fact_counts: Vec<usize>,
    /// The size of the pool at which to start afresh, once the first query has shown what is live.
    capacity: Option<usize>,
    /// That of the signature from which it is all derived.
    version: u64,
}

impl AsMut<Meter> for Engine {
    fn as_mut(&mut self) -> &mut Meter {
        &mut self.context.meter
    }
}

impl Engine {
    pub fn new(graph: &Graph) -> Engine {
        let mut engine = Engine::default();
        engine.collect_garbage(graph);
        engine
    }

    /// The formula as the search takes it.
    pub fn formula(&mut self, graph: &Graph, id: Id) -> Limited<Prop> {
        let formula = self.lowering.formula(graph, id, &mut self.context)?;
        self.carriers.attach(formula, graph, &mut self.lowering, &mut self.context)
    }

    /// Keeps only the first `formulas` of those given to the search.
    pub fn retract(&mut self, formulas: usize) {
        self.tidied = None;
        self.fact_counts.truncate(formulas);
    }

    /// Gives the search the formulas that follow those it holds, and says if all can be true.
    pub fn solve(&mut self, graph: &Graph, formulas: impl Iterator<Item = Id>) -> Limited<bool> {
        self.search.truncate(self.fact_counts.last().copied().unwrap_or(0));
        Meter::timed(self, Phase::Normalise, |engine| {
            for id in formulas {
                let formula = engine.formula(graph, id)?;
                engine.search.assert(formula, &mut engine.context)?;
                engine.fact_counts.push(engine.search.len());
            }
            Ok(())
        })?;
        Meter::timed(self, Phase::Search, |engine| engine.search.check(&mut engine.context))
    }

    /// Runs `work` under the limits, with a clock of its own.
    pub fn limited<T>(&mut self, work: impl FnOnce(&mut Engine) -> Limited<T>) -> Limited<T> {
        self.context.meter.start();
        let before = self.context.meter.spent();
        let result = work(self);
        let effort = (self.context.meter.spent() - before) as usize;
        let live = self.context.pool.size();
        self.capacity.get_or_insert(2 * live + LEAST_GARBAGE + MOST_GARBAGE.min(effort / 4));
        self.finish(result.as_ref().err().copied());
        result
    }

    /// Frees what only the query needed.
    pub fn finish(&mut self, stop: Option<Stop>) {
        self.context.emptiness.clear();
        if stop == Some(Stop::Memory) {
            self.clear();
            release_free_memory();
        }
    }

    /// Starts afresh if the signature has changed, or if most of the pool is garbage. Growing thresholds
    /// keep the cost of that amortised.
    pub fn collect_garbage(&mut self, graph: &Graph) {
        if self.version != graph.signature.version {
            self.clear();
            (self.context.pool, self.version) =
                (Pool::new(graph.signature.sorts.clone()), graph.signature.version);
        } else if self
            .capacity
            .is_some_and(|capacity| self.context.pool.size() > capacity.max(16 * graph.len()))
        {
            self.clear();
        }
    }

    pub fn clear(&mut self) {
        self.context.pool = Pool::new(self.context.pool.sorts().clone());
        (self.lowering, self.carriers, self.search, self.tidied, self.fact_counts, self.capacity) =
            Default::default();
    }
}

/// The question of the last check: the assertions, and after them the assumptions.
#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub graph: &'a Graph,
    pub assertions: &'a [Assertion],
    pub assumptions: &'a [Id],
}

impl Asked<'_> {
    pub fn formula(self, place: usize) -> Id {
        match place.checked_sub(self.assertions.len()) {
            Some(place) => self.assumptions[place],
            None => self.assertions[place].formula,
        }
    }

    /// After an `unsat`: the places of some formulas that cannot all hold, and the work it took to see that.
    pub fn refuted(self, engine: &mut Engine) -> Limited<(Vec<usize>, u64)> {
        if self.solve(engine)? {
            return Err(Stop::Fault);
        }
        let (facts, effort) = engine.search.refutation();
        let place = |&fact: &u32| engine.fact_counts.partition_point(|&count| count <= fact as usize);
        let mut places = Vec::from_iter(facts.iter().map(place));
        places.dedup();
        Ok((places, effort))
    }

    /// This takes no time if the engine still has the answer.
    pub fn solve(self, engine: &mut Engine) -> Limited<bool> {
        let places = engine.fact_counts.len()..self.assertions.len() + self.assumptions.len();
        engine.solve(self.graph, places.map(|place| self.formula(place)))
    }
}
