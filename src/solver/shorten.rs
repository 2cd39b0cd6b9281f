//! Shortens the attacker's terms in a model, by trying smaller values while the facts still hold.

use super::engine::{Asked, Engine};
use super::graph::Op;
use super::model::make_choices;
use super::tidy::is_solution;
use crate::algebra::Vector;
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Pool, Prop, Sum, atoms};
use crate::theory::Context;

/// Each step makes a value [smaller](size) and none larger, so it ends. At an error the assignment is still a solution.
pub(super) fn shorten(assignment: &mut Assignment, asked: Asked<'_>, engine: &mut Engine) -> Limited<()> {
    let (graph, facts) = (asked.graph, engine.search.facts().to_vec());
    let declared = graph.declared(Op::Boolean).chain(graph.declared(Op::Unknown));
    let unknowns = declared.filter_map(|id| Some(engine.lowering.get(id)?.atom));
    let unknowns = Vec::from_iter(unknowns.filter(|unknown| assignment.contains_key(unknown)));
    let Context { pool, meter, .. } = &mut engine.context;
    let roots = if pool.has_rules() { pool.contents(&facts, meter)?.atoms } else { Vec::new() };
    let behind = pool.atoms_behind(roots, meter)?;
    let mut shortening = Shortening { assignment, asked, engine, facts, behind, unknowns };
    while shortening.drop_common_summands()? | shortening.replace_each_value()? {}
    Ok(())
}

struct Shortening<'a> {
    assignment: &'a mut Assignment,
    asked: Asked<'a>,
    engine: &'a mut Engine,
    facts: Vec<Prop>,
    /// The atoms of the facts, among which are the reducts.
    behind: Vec<Atom>,
    /// The declared ones. The values of the hidden ones follow from theirs.
    unknowns: Vec<Atom>,
}

impl Shortening<'_> {
    /// Takes an atom out of all the values that have it, where it may cancel.
    fn drop_common_summands(&mut self) -> Limited<bool> {
        let pool = &self.engine.context.pool;
        let values = self.unknowns.iter().filter(|&&it| !pool.is_boolean(it)).map(|it| self.assignment[it]);
        let mut summands = Vec::from_iter(values.flat_map(|value| atoms(&pool[value])));
        summands.sort_unstable();
        let mut has_changed = false;
        for atom in summands.chunk_by(|a, b| a == b).rev().filter(|run| run.len() > 1).map(|run| run[0]) {
            let pool = &mut self.engine.context.pool;
            let changes = self.unknowns.iter().map(|it| (*it, without(self.assignment[it], atom, pool)));
            let changes = Vec::from_iter(changes);
            has_changed |= self.attempt(&changes)?;
        }
        Ok(has_changed)
    }

    /// Tries 0, each summand's atom alone, a fresh value, and the value without each atom. The later unknowns go
    /// first, since they may hold the values of earlier ones.
    fn replace_each_value(&mut self) -> Limited<bool> {
        let mut has_changed = false;
        for unknown in self.unknowns.clone().into_iter().rev() {
            let (Context { pool, meter, .. }, value) = (&mut self.engine.context, self.assignment[&unknown]);
            let (summands, before) = (Vec::from_iter(atoms(&pool[value])), size(&pool[value], pool));
            meter.charge((1 + summands.len()) * pool[value].cost())?;
            let mut candidates = vec![Sum::ZERO];
            if before > 1 {
                candidates.extend(summands.iter().map(|&atom| pool.lone(atom)));
                candidates.push(pool.parameter(pool.sort(unknown)));
                candidates.extend(summands.iter().rev().map(|&atom| without(value, atom, pool)));
            }
            candidates.retain(|&candidate| size(&pool[candidate], pool) < before);
            for candidate in candidates {
                if self.attempt(&[(unknown, candidate)])? {
                    has_changed = true;
                    break;
                }
            }
        }
        Ok(has_changed)
    }

    /// Keeps the new values if they give a solution.
    fn attempt(&mut self, changes: &[(Atom, Sum)]) -> Limited<bool> {
        let Asked { graph, assertions, assumptions } = self.asked;
        self.engine.context.meter.charge(self.assignment.len() + assertions.len())?;
        let mut trial = self.assignment.clone();
        trial.extend(changes.iter().copied());
        for &formula in assertions.iter().map(|assertion| &assertion.formula).chain(assumptions) {
            make_choices(formula, &mut trial, graph, self.engine)?;
        }
        let Context { pool, meter, .. } = &mut self.engine.context;
        pool.evaluate_reducts(&self.behind, &mut trial, meter)?;
        let is_kept = is_solution(&trial, &self.facts, pool, meter)?;
        if is_kept {
            *self.assignment = trial;
        }
        Ok(is_kept)
    }
}

fn without(value: Sum, atom: Atom, pool: &mut Pool) -> Sum {
    let mut rest = pool[value].clone();
    rest.remove(atom.0);
    pool.sum(rest)
}

/// It is 1 for a constant or a parameter, and grows with each summand, each application and each power of h.
fn size(value: &Vector, pool: &Pool) -> usize {
    let applications = atoms(value).filter(|&atom| pool.symbol(atom).is_some()).count();
    value.weight() + value.degree() + applications
}
