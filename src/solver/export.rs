//! Copies terms out of the pool into values that stand alone.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::graph::Graph;
use super::handle::{Function, Id, Term};
use super::lower::Lowering;
use super::value::{Head, SortedParameter, Summands, Table, Value};
use crate::limits::Limited;
use crate::term::{Atom, Kind, Pool, SortId, Sum, atoms};
use crate::theory::Context;

/// The declaration of a constant or a function symbol, unless it has been popped.
pub(super) fn named(atom: Atom, lowering: &Lowering, pool: &Pool) -> Option<Id> {
    let Kind::Named(id) = pool[atom] else { return None };
    lowering.get(Id(id)).filter(|lowered| lowered.atom == atom).map(|_| Id(id))
}

/// The numbers of parameters, given by first appearance in print.
#[derive(Default)]
pub(super) struct Numbering {
    numbers: HashMap<Atom, usize>,
    sorted: Arc<Vec<SortedParameter>>,
}

impl Numbering {
    /// The parameters, in the order of their numbers.
    pub fn atoms(&self) -> Vec<Atom> {
        let mut atoms = Vec::from_iter(self.numbers.keys().copied());
        atoms.sort_unstable_by_key(|atom| self.numbers[atom]);
        atoms
    }

    pub fn extend(
        &mut self,
        sums: &[Sum],
        graph: &Graph,
        lowering: &Lowering,
        context: &mut Context,
    ) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let (mut pending, mut seen) = (Vec::new(), HashSet::new());
        // A sum prints its applications before its parameters.
        let push = |pending: &mut Vec<Atom>, sums: &[Sum]| {
            for &sum in sums.iter().rev() {
                let start = pending.len();
                pending.extend(atoms(&pool[sum]).filter(|&atom| named(atom, lowering, pool).is_none()));
                pending[start..]
                    .sort_unstable_by_key(|&atom| std::cmp::Reverse((pool.symbol(atom).is_none(), atom)));
            }
        };
        push(&mut pending, sums);
        while let Some(atom) = pending.pop() {
            meter.charge(4)?;
            if pool.symbol(atom).is_none() {
                let (number, sort) = (self.numbers.len(), pool.sort(atom));
                if self.numbers.try_insert(atom, number).is_ok() && sort != SortId::TERM {
                    let (sort, sort_name) = (graph.sort_handle(sort), pool.sorts().name(sort).clone());
                    Arc::make_mut(&mut self.sorted).push(SortedParameter { number, sort, sort_name });
                }
            } else if seen.insert(atom) {
                push(&mut pending, pool.arguments(atom));
            }
        }
        Ok(())
    }
}

/// The values of sums without unknowns, all of whose parameters are numbered.
pub(super) fn export(
    sums: &[Sum],
    numbering: &Numbering,
    graph: &Graph,
    lowering: &Lowering,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Vec<Value>> {
    let used = pool.atoms_below(sums.iter().flat_map(|&sum| atoms(&pool[sum])), meter)?;
    let mut table = Table {
        heads: Vec::with_capacity(used.len()),
        rows: Vec::new(),
        parameters: numbering.numbers.len(),
        sorted: numbering.sorted.clone(),
        homomorphism: graph.signature.homomorphism.as_ref().map(|entry| entry.1.clone()),
    };
    let mut add_row = |table: &mut Table, sum: Sum| -> Limited<usize> {
        meter.charge(8 + 4 * pool[sum].cost())?;
        let head_of = |index: u32| used.partition_point(|atom| atom.0 < index);
        let mut row: Summands =
            pool[sum].entries().iter().map(|(index, poly)| (head_of(*index), poly.clone())).collect();
        row.sort_unstable_by_key(|&(head, _)| match table.heads[head] {
            Head::Constant(term, _) => (0, term.0.id.0 as usize),
            Head::Application(..) => (1, head),
            Head::Parameter(number) => (2, number),
        });
        table.rows.push(row);
        Ok(table.rows.len() - 1)
    };
    for &atom in &used {
        let head = match (named(pool.head(atom), lowering, pool), pool.symbol(atom)) {
            (None, _) => Head::Parameter(*numbering.numbers.get(&atom).ok_or(crate::Stop::Fault)?),
            (Some(id), None) => Head::Constant(Term(graph.handle(id)), graph.name(id).clone()),
            (Some(id), Some(_)) => {
                let rows = pool.arguments(atom).iter().map(|&argument| add_row(&mut table, argument));
                Head::Application(
                    Function(graph.handle(id)),
                    graph.name(id).clone(),
                    rows.collect::<Limited<_>>()?,
                )
            }
        };
        table.heads.push(head);
    }
    let rows: Vec<usize> = sums.iter().map(|&sum| add_row(&mut table, sum)).collect::<Limited<_>>()?;
    let table = Arc::new(table);
    Ok(rows.into_iter().map(|row| Value { table: table.clone(), row }).collect())
}
