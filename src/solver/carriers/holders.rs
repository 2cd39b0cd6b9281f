//! Lists terms of one sort, in normal form, that hold given constants and no others.
//!
//! Two sources take turns. One builds a term from the top down, and counts through the choices on the way: the
//! symbol, the argument for each constant, and whether a constant stands bare. The other puts one more symbol
//! around a term that is known, which reaches the deep terms such as next(next(...)). There is a new parameter
//! wherever there is room for one, since that keeps a term apart from all others.

use std::collections::VecDeque;

use hashbrown::HashSet;
use smallvec::SmallVec;

use super::Watched;
use crate::algebra::Poly;
use crate::limits::Limited;
use crate::solver::graph::{Graph, Op};
use crate::solver::handle::Id;
use crate::solver::lower::Lowering;
use crate::term::{SortId, Sum};
use crate::theory::Context;

/// How deep a term from the top down may be.
const DEEPEST: usize = 12;
/// How many turns one list gets.
const TURNS: usize = 1024;

pub(super) struct Holders<'a> {
    sort: SortId,
    load: Vec<&'a Watched>,
    turn: usize,
    seen: HashSet<Sum>,
    /// Terms of any sort that hold the load, and have had no symbol put around them.
    unwrapped: VecDeque<Sum>,
    ready: VecDeque<Sum>,
}

impl<'a> Holders<'a> {
    pub fn new(sort: SortId, load: Vec<&'a Watched>) -> Self {
        let (seen, unwrapped, ready) = Default::default();
        Self { sort, load, turn: 0, seen, unwrapped, ready }
    }

    /// The first is one of the shallowest applications.
    pub fn next(&mut self, builder: &mut Builder<'_>) -> Limited<Option<Sum>> {
        if self.load.is_empty() && self.turn == 0 {
            self.turn = TURNS;
            return Ok(Some(builder.context.pool.parameter(self.sort)));
        }
        while self.ready.is_empty() && self.turn < TURNS {
            let mut terms = Vec::from_iter(builder.variation(self.turn, self.sort, &self.load)?);
            if self.turn > 0 {
                terms.extend(builder.far_sum(self.turn - 1, self.sort, &self.load)?);
            }
            if let ([only], 1) = (&self.load[..], self.turn) {
                terms.push(builder.context.pool.lone(only.atom));
            }
            if let Some(inner) = self.unwrapped.pop_front() {
                terms.extend(builder.around(inner)?);
            }
            for term in terms.into_iter().filter(|&term| self.seen.insert(term)) {
                self.unwrapped.push_back(term);
                self.ready.extend(builder.context.pool.has_sort(term, self.sort).then_some(term));
            }
            self.turn += 1;
        }
        Ok(self.ready.pop_front())
    }
}

pub(super) struct Builder<'a> {
    graph: &'a Graph,
    lowering: &'a mut Lowering,
    pub context: &'a mut Context,
    /// The choices still to be made, as the digits of a number in mixed radix. Each 0 is the plainest option.
    choices: usize,
}

impl<'a> Builder<'a> {
    pub fn new(graph: &'a Graph, lowering: &'a mut Lowering, context: &'a mut Context) -> Self {
        Self { graph, lowering, context, choices: 0 }
    }

    /// An application of the sort that follows these choices. Longer lists of choices get more depth.
    fn variation(&mut self, choices: usize, sort: SortId, load: &[&Watched]) -> Limited<Option<Sum>> {
        for depth in 1 + (choices + 1).ilog2() as usize / 2..=DEEPEST {
            self.choices = choices;
            if let Some(term) = self.application(&|result| result == sort, load, depth)? {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }

    /// A power of h over a sum of the sort, if it has sums. No rule matches that, and a high one cancels nothing.
    fn far_sum(&mut self, power: usize, sort: SortId, load: &[&Watched]) -> Limited<Option<Sum>> {
        for depth in (0..=DEEPEST).filter(|_| self.graph.signature.sorts.holds_zero(sort)) {
            self.choices = 0;
            if let Some(sum) = self.sum(sort, load, depth)? {
                let Context { pool, meter, .. } = &mut *self.context;
                let raised = pool[sum].scaled(&Poly::monomial(power), meter)?;
                return Ok(Some(pool.sum(raised)));
            }
        }
        Ok(None)
    }

    /// The applications that have the term in one argument, and parameters in the others.
    fn around(&mut self, inner: Sum) -> Limited<Vec<Sum>> {
        let (graph, mut terms) = (self.graph, Vec::new());
        for (id, rank) in &graph.signature.functions {
            let arity = arity(graph, *id);
            for place in 0..arity {
                self.context.meter.charge(20 * arity)?;
                let pool = &mut self.context.pool;
                if pool.has_sort(inner, rank.argument(place)) {
                    let argument = |it| if it == place { inner } else { pool.parameter(rank.argument(it)) };
                    let arguments = (0..arity).map(argument).collect();
                    terms.extend(self.apply(*id, arguments)?);
                }
            }
        }
        Ok(terms)
    }

    fn choose(&mut self, options: usize) -> usize {
        let choice = self.choices % options.max(1);
        self.choices /= options.max(1);
        choice
    }

    fn application(
        &mut self,
        fits: &dyn Fn(SortId) -> bool,
        load: &[&Watched],
        depth: usize,
    ) -> Limited<Option<Sum>> {
        let graph = self.graph;
        self.context.meter.charge(1 + graph.signature.functions.len())?;
        let mut functions =
            Vec::from_iter(graph.signature.functions.iter().filter(|it| depth > 0 && fits(it.1.result)));
        // More arguments leave more room for parameters.
        functions.sort_by_key(|function| std::cmp::Reverse(arity(graph, function.0)));
        let first = self.choose(functions.len());
        functions.rotate_left(first);
        'functions: for (id, rank) in functions {
            self.context.meter.charge(20 + arity(graph, *id) * load.len())?;
            let mut shares = vec![Vec::new(); arity(graph, *id)];
            for &constant in load {
                let can_hold = |&place: &usize| {
                    graph.signature.can_hold(rank.argument(place), constant.sort, &constant.carriers)
                };
                let mut places = Vec::from_iter((0..shares.len()).filter(can_hold));
                places.sort_by_key(|&place| shares[place].len());
                let Some(&place) = places.get(self.choose(places.len())) else { continue 'functions };
                shares[place].push(constant);
            }
            let mut arguments = SmallVec::new();
            for (place, share) in shares.iter().enumerate() {
                let Some(argument) = self.value(rank.argument(place), share, depth - 1)? else {
                    continue 'functions;
                };
                arguments.push(argument);
            }
            if let Some(term) = self.apply(*id, arguments)? {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }

    /// The application, unless it is a redex.
    fn apply(&mut self, function: Id, arguments: SmallVec<[Sum; 4]>) -> Limited<Option<Sum>> {
        let symbol = self.lowering.lower(self.graph, function, self.context)?.atom;
        let pool = &mut self.context.pool;
        let application = pool.apply(symbol, arguments);
        Ok(pool.matching_rule(application).is_none().then(|| pool.lone(application)))
    }

    fn value(&mut self, sort: SortId, load: &[&Watched], depth: usize) -> Limited<Option<Sum>> {
        if load.is_empty() {
            return Ok(Some(self.context.pool.parameter(sort)));
        }
        match self.sum(sort, load, depth)? {
            None => self.atom(sort, load, depth),
            sum => Ok(sum),
        }
    }

    /// A parameter, plus one summand for each constant.
    fn sum(&mut self, sort: SortId, load: &[&Watched], depth: usize) -> Limited<Option<Sum>> {
        'sorts: for with_sums in self.graph.signature.sorts.greatest_with_sums(sort) {
            let mut total = self.context.pool.parameter(with_sums);
            for &constant in load {
                let Some(summand) = self.atom(with_sums, &[constant], depth)? else { continue 'sorts };
                total = self.context.pool.add(total, summand, &mut self.context.meter)?;
            }
            return Ok(Some(total));
        }
        Ok(None)
    }

    fn atom(&mut self, sort: SortId, load: &[&Watched], depth: usize) -> Limited<Option<Sum>> {
        let sorts = &self.graph.signature.sorts;
        let bare = match load {
            [only] if sorts.is_below(only.sort, sort) => Some(self.context.pool.lone(only.atom)),
            _ => None,
        };
        if bare.is_some() && self.choose(2) == 0 {
            return Ok(bare);
        }
        Ok(self.application(&|result| sorts.is_below(result, sort), load, depth)?.or(bare))
    }
}

fn arity(graph: &Graph, function: Id) -> usize {
    if let Op::Function(arity) = graph[function].op { arity } else { 0 }
}
