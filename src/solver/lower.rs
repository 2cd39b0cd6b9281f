//! Brings the graph's terms to normal form in the pool, and its formulas to tests on them.
//!
//! Coefficients flow down through sums and powers to the atoms, so no inner sum of a long chain
//! is ever built. A choice between terms becomes a hidden unknown with a defining formula.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::graph::{Graph, Id, Op};
use crate::algebra::{Accumulator, Poly};
use crate::limits::Limited;
use crate::term::{Atom, Kind, Pool, Prop, Sum, atoms};
use crate::theory::Context;

/// What a node has become. A term uses `sum`, a formula `prop`, and a declared node `atom` too.
#[derive(Clone, Copy)]
pub(super) struct Lowered {
    pub atom: Atom,
    pub sum: Sum,
    pub prop: Prop,
    /// Defines the hidden unknowns that it uses.
    pub definitions: Prop,
}

const BLANK: Lowered = Lowered { atom: Atom(0), sum: Sum::ZERO, prop: Prop::TRUE, definitions: Prop::TRUE };

#[derive(Default)]
pub(super) struct Lowering {
    done: Vec<Option<Lowered>>,
    /// For an application: that its arguments are irreducible at every depth.
    irreducible: HashMap<Atom, Prop>,
}

/// The nodes that a node is made from, each with its coefficient if the node is linear.
type Parts = SmallVec<[(Id, Poly); 8]>;

impl Lowering {
    pub fn get(&self, id: Id) -> Option<Lowered> {
        self.done.get(id.0 as usize).copied().flatten()
    }

    pub fn truncate(&mut self, nodes: usize) {
        self.done.truncate(nodes);
    }

    /// The formula, with the definitions that it needs.
    pub fn formula(&mut self, graph: &Graph, id: Id, context: &mut Context) -> Limited<Prop> {
        let lowered = self.lower(graph, id, context)?;
        Ok(context.pool.and([lowered.prop, lowered.definitions]))
    }

    pub fn lower(&mut self, graph: &Graph, root: Id, context: &mut Context) -> Limited<Lowered> {
        self.done.resize(graph.len(), None);
        let mut pending: SmallVec<[Id; 16]> = SmallVec::from_slice(&[root]);
        while let Some(&id) = pending.last() {
            if self.get(id).is_none() {
                let (parts, waiting) = (self.parts(graph, id, context)?, pending.len());
                for &(part, _) in parts.iter().rev() {
                    match self.get(part) {
                        Some(_) => {}
                        None if graph[part].arguments.is_empty() => self.build(graph, part, &[], context)?,
                        None => pending.push(part),
                    }
                }
                if pending.len() > waiting {
                    continue;
                }
                self.build(graph, id, &parts, context)?;
            }
            pending.pop();
        }
        Ok(self.of(root))
    }

    fn of(&self, id: Id) -> Lowered {
        self.get(id).unwrap_or(BLANK)
    }

    fn parts(&self, graph: &Graph, id: Id, context: &mut Context) -> Limited<Parts> {
        let plain = |ids: &[Id]| Ok(ids.iter().map(|&id| (id, Poly::default())).collect());
        let arguments = &graph[id].arguments[..];
        context.meter.charge(8 + arguments.len())?;
        match graph[id].op {
            Op::Sum | Op::Power(_) => self.summands(graph, id, context),
            Op::Equal => plain(&arguments[..1]),
            Op::AsymEqual => plain(&[arguments[0], arguments[2]]),
            _ => plain(arguments),
        }
    }

    /// A node's coefficient is whole once every later node has passed its own on.
    fn summands(&self, graph: &Graph, root: Id, context: &mut Context) -> Limited<Parts> {
        let meter = &mut context.meter;
        let (mut parts, mut inner) = (Parts::new(), BTreeMap::<Id, Poly>::new());
        let mut next = Some((root, Poly::one()));
        while let Some((id, mut factor)) = next {
            meter.charge(4 + 2 * graph[id].arguments.len())?;
            if let Op::Power(power) = graph[id].op {
                factor = factor.times(&Poly::monomial(power), meter)?;
            }
            for &argument in &graph[id].arguments {
                if matches!(graph[argument].op, Op::Sum | Op::Power(_)) && self.get(argument).is_none() {
                    inner.entry(argument).or_default().add(&factor, meter)?;
                } else {
                    meter.charge(factor.size() / 8)?;
                    parts.push((argument, factor.clone()));
                }
            }
            next = inner.pop_last();
        }
        parts.sort_unstable_by_key(|part| part.0);
        Ok(parts)
    }

    /// Lowers a node whose parts are done.
    fn build(&mut self, graph: &Graph, id: Id, parts: &[(Id, Poly)], context: &mut Context) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let (sum, prop) =
            (|place: usize| self.of(parts[place].0).sum, |place: usize| self.of(parts[place].0).prop);
        let all = || parts.iter().map(|part| self.of(part.0));
        let mut made = BLANK;
        if graph[id].chooses {
            made.definitions = pool.and(all().map(|part| part.definitions));
        }
        match graph[id].op {
            Op::Unknown | Op::Placeholder(_) | Op::Select => made.atom = pool.fresh(Kind::Unknown),
            Op::Boolean => made.atom = pool.fresh(Kind::Boolean),
            Op::Constant | Op::Function(_) => made.atom = pool.fresh(Kind::Named(id.0)),
            Op::Apply => {
                made.atom = pool.apply(self.of(parts[0].0).atom, (1..parts.len()).map(sum).collect())
            }
            _ => {}
        }
        match graph[id].op {
            Op::Function(_) => {}
            Op::Unknown | Op::Placeholder(_) | Op::Constant | Op::Apply => made.sum = pool.lone(made.atom),
            Op::Boolean => made.prop = pool.boolean(made.atom),
            Op::Sum | Op::Power(_) => {
                let mut total = Accumulator::default();
                for (part, factor) in parts {
                    total.add_scaled(factor, &pool[self.of(*part).sum], meter)?;
                }
                made.sum = pool.sum(total.finish(meter)?);
            }
            Op::Select => {
                made.sum = pool.lone(made.atom);
                let cases = [pool.equal(made.sum, sum(1), meter)?, pool.equal(made.sum, sum(2), meter)?];
                let definition = pool.ite(prop(0), cases[0], cases[1]);
                made.definitions = pool.and([made.definitions, definition]);
            }
            Op::Not => made.prop = !prop(0),
            Op::And => made.prop = pool.and(all().map(|part| part.prop)),
            Op::Or => made.prop = pool.or(all().map(|part| part.prop)),
            Op::Xor => made.prop = pool.xor(prop(0), prop(1)),
            Op::Ite => made.prop = pool.ite(prop(0), prop(1), prop(2)),
            Op::Equal => made.prop = pool.zero(sum(0)),
            Op::Occurs => made.prop = pool.occurs(self.of(parts[0].0).atom, sum(1)),
            Op::Span => made.prop = pool.span(sum(0), (1..parts.len()).map(sum)),
            Op::Distinct => {
                let mut differences = Vec::new();
                for (a, b) in (0..parts.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                    differences.push(!pool.equal(sum(a), sum(b), meter)?);
                }
                made.prop = pool.and(differences);
            }
            Op::Irreducible => made.prop = self.irreducible(sum(0), context)?,
            Op::AsymEqual => {
                let sides = [pool.zero(sum(0)), self.irreducible(sum(1), context)?];
                made.prop = context.pool.and(sides);
            }
        }
        self.done[id.0 as usize] = Some(made);
        Ok(())
    }

    fn irreducible(&mut self, sum: Sum, context: &mut Context) -> Limited<Prop> {
        let Context { pool, meter, .. } = context;
        let known = &mut self.irreducible;
        let is_open = |pool: &Pool, atom| pool.symbol(atom).is_some() && !pool.is_ground_atom(atom);
        let mut pending: Vec<Atom> = atoms(&pool[sum]).filter(|&atom| is_open(pool, atom)).collect();
        let at_every_depth = |sum: Sum, pool: &mut Pool, known: &HashMap<Atom, Prop>| {
            let mut parts = pool.irreducible_at_top(sum);
            parts.extend(atoms(&pool[sum]).filter_map(|atom| known.get(&atom)));
            parts
        };
        while let Some(&atom) = pending.last() {
            meter.charge(20)?;
            let waiting = pending.len();
            if !known.contains_key(&atom) {
                pending.extend(
                    pool.children(atom).filter(|&child| is_open(pool, child) && !known.contains_key(&child)),
                );
                if pending.len() > waiting {
                    continue;
                }
                let arguments: SmallVec<[Sum; 4]> = pool.arguments(atom).into();
                let parts: Vec<Prop> =
                    arguments.into_iter().flat_map(|sum| at_every_depth(sum, pool, known)).collect();
                known.insert(atom, pool.and(parts));
            }
            pending.pop();
        }
        let parts = at_every_depth(sum, pool, known);
        Ok(pool.and(parts))
    }
}
