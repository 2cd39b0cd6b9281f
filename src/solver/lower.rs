//! Brings the graph's terms to normal form in the pool, and its formulas to tests on them.
//!
//! Coefficients flow down through sums and powers to the atoms, so no inner sum of a long chain
//! is ever built. A choice between terms becomes a hidden unknown with a defining formula. A term keeps
//! the normal form that it has as written, rules and all, and is [flattened](Flattening) where a formula uses it.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::graph::{Graph, Op};
use super::guards::{Guards, choices};
use super::handle::Id;
use super::signature::Rank;
use crate::algebra::{Accumulator, Poly};
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Evaluator, Flattening, Kind, Prop, Sum};
use crate::theory::Context;

/// What a node has become. A term uses `sum`, a formula `prop`, and a declared node `atom` too.
#[derive(Clone, Copy)]
pub(super) struct Lowered {
    pub atom: Atom,
    pub sum: Sum,
    pub prop: Prop,
    /// Defines the hidden unknowns that it uses, and gives each unknown its sort.
    pub definitions: Prop,
}

const BLANK: Lowered = Lowered { atom: Atom(0), sum: Sum::ZERO, prop: Prop::TRUE, definitions: Prop::TRUE };

#[derive(Default)]
pub(super) struct Lowering {
    done: Vec<Option<Lowered>>,
    pub flattening: Flattening,
    pub guards: Guards,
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
        self.load_rules(graph, context)?;
        self.lower_loaded(graph, root, context)
    }

    /// Gives the pool the rules that it lacks.
    pub fn load_rules(&mut self, graph: &Graph, context: &mut Context) -> Limited<()> {
        context.pool.homomorphism = graph.signature.homomorphism_kind();
        let loaded = context.pool.all_rules().len();
        graph.signature.rules.iter().skip(loaded).try_for_each(|&rule| self.load_rule(graph, rule, context))
    }

    fn lower_loaded(&mut self, graph: &Graph, root: Id, context: &mut Context) -> Limited<Lowered> {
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
        context.meter.reserve(arguments.len() * (size_of::<(Id, Poly)>() + size_of::<Lowered>()))?;
        match graph[id].op {
            Op::Sum | Op::Power(_) => self.summands(graph, id, context),
            Op::Equal => plain(&arguments[..1]),
            Op::AsymEqual => plain(&[arguments[0], arguments[2]]),
            Op::Deducible => {
                // The choices among what is known become guards, and need no hidden unknown.
                let parts = choices(graph, &arguments[1..]).into_iter().flat_map(|it| &graph[it].arguments);
                let known = arguments[1..].iter().chain(parts).filter(|&&it| graph[it].op != Op::Select);
                plain(&Vec::from_iter(arguments[..1].iter().chain(known).copied()))
            }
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
        let (Context { pool, meter, .. }, node) = (context, &graph[id]);
        let mut lowered: SmallVec<[Lowered; 8]> = parts.iter().map(|part| self.of(part.0)).collect();
        let (mut made, mut definitions) = (BLANK, Vec::new());
        definitions.extend(lowered.iter().map(|part| part.definitions).filter(|&it| it != Prop::TRUE));
        if !matches!(node.op, Op::Sum | Op::Power(_) | Op::Apply) {
            for part in &mut lowered {
                part.sum = self.flattening.flatten(part.sum, &mut definitions, pool, meter)?;
            }
        }
        let (sum, prop) = (|place: usize| lowered[place].sum, |place: usize| lowered[place].prop);
        match node.op {
            Op::Sort | Op::Rule | Op::Homomorphism => {}
            Op::Function(_) => {
                let Rank { arguments, result, commutes, is_public } = graph.signature.rank(id);
                made.atom = pool.fresh_symbol(Kind::Named(id.0), arguments, *result, *commutes);
                if *is_public {
                    pool.publish(made.atom);
                }
            }
            Op::Unknown | Op::Placeholder(..) | Op::Variable => {
                made.atom = pool.fresh_of_sort(Kind::Unknown, node.sort);
                made.sum = pool.lone(made.atom);
                definitions
                    .extend(Some(self.flattening.sort_fact(made.atom, pool)).filter(|&it| it != Prop::TRUE));
            }
            Op::Constant => {
                made.atom = pool.fresh_of_sort(Kind::Named(id.0), node.sort);
                made.sum = pool.lone(made.atom);
            }
            Op::Apply => {
                let application = pool.apply(lowered[0].atom, (1..parts.len()).map(sum).collect());
                made.sum = pool.reduce(application, meter)?;
            }
            Op::Boolean => {
                made.atom = pool.fresh(Kind::Boolean);
                made.prop = pool.boolean(made.atom);
            }
            Op::Sum | Op::Power(_) => {
                let mut total = Accumulator::default();
                for (part, (_, factor)) in lowered.iter().zip(parts) {
                    total.add_scaled(factor, &pool[part.sum], meter)?;
                }
                made.sum = pool.sum(total.finish(meter)?);
            }
            Op::Select => {
                made.atom = pool.fresh(Kind::Unknown);
                made.sum = pool.lone(made.atom);
                let cases = [pool.equal(made.sum, sum(1), meter)?, pool.equal(made.sum, sum(2), meter)?];
                definitions.push(pool.ite(prop(0), cases[0], cases[1]));
            }
            Op::Not => made.prop = !prop(0),
            Op::And => made.prop = pool.and(lowered.iter().map(|part| part.prop)),
            Op::Or => made.prop = pool.or(lowered.iter().map(|part| part.prop)),
            Op::Xor => made.prop = pool.xor(prop(0), prop(1)),
            Op::Ite => made.prop = pool.ite(prop(0), prop(1), prop(2)),
            Op::Equal => made.prop = pool.zero(sum(0)),
            Op::Occurs => made.prop = pool.occurs(lowered[0].atom, sum(1), Sum::ZERO),
            Op::Span => made.prop = pool.span(sum(0), (1..parts.len()).map(sum)),
            Op::Deducible => {
                let parts = HashMap::from_iter(parts.iter().map(|part| part.0).zip(lowered.iter().copied()));
                let outputs =
                    self.guards.outputs(graph, &node.arguments[1..], &parts, &mut definitions, pool);
                made.prop = pool.deducible(sum(0), outputs);
            }
            Op::Distinct => {
                let mut differences = Vec::new();
                for (a, b) in (0..parts.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                    differences.push(!pool.equal(sum(a), sum(b), meter)?);
                }
                made.prop = pool.and(differences);
            }
            Op::Irreducible => made.prop = self.flattening.irreducible(sum(0), pool, meter)?,
            Op::AsymEqual => {
                let sides = [pool.zero(sum(0)), self.flattening.irreducible(sum(1), pool, meter)?];
                made.prop = pool.and(sides);
            }
        }
        if !definitions.is_empty() {
            made.definitions = pool.and(definitions);
        }
        self.done[id.0 as usize] = Some(made);
        Ok(())
    }

    /// Builds the left side as it is written, with a new unknown for each variable.
    fn load_rule(&mut self, graph: &Graph, rule: Id, context: &mut Context) -> Limited<()> {
        let (sides, mut atoms) = (&graph[rule].arguments, HashMap::<Id, Atom>::new());
        for id in graph.below(sides[0], |_| true) {
            context.meter.charge(20)?;
            let (pool, parts) = (&mut context.pool, &graph[id].arguments);
            let atom = match graph[id].op {
                Op::Variable => pool.fresh_of_sort(Kind::Unknown, graph[id].sort),
                Op::Apply => {
                    let arguments = parts[1..].iter().map(|part| pool.lone(atoms[part])).collect();
                    pool.apply(atoms[&parts[0]], arguments)
                }
                _ => self.lower_loaded(graph, id, context)?.atom,
            };
            atoms.insert(id, atom);
        }
        let right = match atoms.get(&sides[1]) {
            Some(&subterm) => context.pool.lone(subterm),
            None => {
                // Rules may share a variable of the graph, but each has its own unknown for it.
                let written = self.lower_loaded(graph, sides[1], context)?.sum;
                let variables = atoms.iter().filter(|entry| graph[*entry.0].op == Op::Variable);
                let own =
                    variables.filter_map(|(&id, &atom)| Some((self.get(id)?.atom, context.pool.lone(atom))));
                let own: Assignment = own.collect();
                let built = Evaluator::partial(&own).value(written, &mut context.pool, &mut context.meter)?;
                context.pool.sum(built)
            }
        };
        context.pool.add_rule(atoms[&sides[0]], right, &mut context.meter)
    }
}
