//! The calls to Z3. All of this runs on the worker's [thread](super::thread).

use std::sync::atomic::{AtomicBool, Ordering};

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use z3::ast::Bool;
use z3::{Params, SatResult, Solver};

use crate::limits::{Limited, Stop, has_room};

/// How many clauses are loaded between two looks at the address space.
const BATCH: usize = 1024;

pub(super) struct Question {
    pub variables: usize,
    /// Those that are new to the instance. Each ends in a 0.
    pub clauses: Vec<i32>,
    pub assumptions: Vec<i32>,
    pub conflicts: u32,
}

pub(super) enum SatReply {
    Sat(FixedBitSet),
    Unsat,
    OutOfConflicts,
}

/// The bytes that Z3 may take in one step, when one of its tables doubles.
pub(super) fn headroom() -> u64 {
    // SAFETY: this reads a counter, and may be called from any thread at any time.
    (unsafe { z3_sys::Z3_get_estimated_alloc_size() }) / 3
}

/// Z3's solvers, by the numbers of their instances.
#[derive(Default)]
pub(super) struct Backend {
    problems: HashMap<u64, SatProblem>,
    /// A variable and its negation, made when a clause first needs them. All instances use the same ones.
    literals: Vec<[Option<Bool>; 2]>,
}

struct SatProblem {
    solver: Solver,
    conflicts: u32,
}

impl Backend {
    pub fn free(&mut self, instance: u64) {
        self.problems.remove(&instance);
    }

    pub fn answer(
        &mut self,
        instance: u64,
        question: &Question,
        abandoned: &AtomicBool,
    ) -> Limited<SatReply> {
        let mut problem = self.problems.remove(&instance).unwrap_or_else(SatProblem::new);
        problem.limit_conflicts(question.conflicts);
        self.literals.resize_with(self.literals.len().max(question.variables + 1), Default::default);
        for (count, clause) in question.clauses.split_inclusive(|&number| number == 0).enumerate() {
            if abandoned.load(Ordering::Relaxed) {
                return Err(Stop::Interrupted);
            }
            // The bindings panic where Z3 cannot allocate a term.
            if count % BATCH == BATCH - 1 && !has_room(headroom(), None) {
                return Err(Stop::Memory);
            }
            self.load(&clause[..clause.len() - 1], &problem.solver);
        }
        let assumptions =
            Vec::from_iter(question.assumptions.iter().map(|&number| self.make(number).clone()));
        let reply = match problem.solver.check_assumptions(&assumptions) {
            SatResult::Unsat => Ok(SatReply::Unsat),
            SatResult::Sat => self.read_model(&problem.solver, question.variables).map(SatReply::Sat),
            SatResult::Unknown => explain_unknown(&problem.solver.get_reason_unknown().unwrap_or_default()),
        };
        self.problems.insert(instance, problem);
        reply
    }

    fn load(&mut self, clause: &[i32], solver: &Solver) {
        for &number in clause {
            self.make(number);
        }
        let literal =
            |&number: &i32| self.literals[number.unsigned_abs() as usize][usize::from(number < 0)].as_ref();
        match Vec::from_iter(clause.iter().filter_map(literal))[..] {
            [] => solver.assert(Bool::from_bool(false)),
            [unit] => solver.assert(unit),
            ref several => solver.assert(Bool::or(several)),
        }
    }

    fn make(&mut self, number: i32) -> &Bool {
        let [variable, negation] = &mut self.literals[number.unsigned_abs() as usize];
        let variable = variable.get_or_insert_with(|| Bool::new_const(number.unsigned_abs()));
        if number < 0 { negation.get_or_insert_with(|| variable.not()) } else { variable }
    }

    fn read_model(&self, solver: &Solver, variables: usize) -> Limited<FixedBitSet> {
        let model = solver.get_model().ok_or_else(failure)?;
        let mut values = FixedBitSet::with_capacity(variables + 1);
        for (number, [variable, _]) in self.literals[..=variables].iter().enumerate() {
            let value = variable.as_ref().and_then(|variable| model.get_const_interp(variable)?.as_bool());
            values.set(number, value == Some(true));
        }
        Ok(values)
    }
}

impl SatProblem {
    fn new() -> SatProblem {
        // This logic has Z3's incremental SAT solver behind it, with no rewriting of the clauses.
        SatProblem { solver: Solver::new_for_logic("QF_BV").unwrap_or_default(), conflicts: 0 }
    }

    fn limit_conflicts(&mut self, conflicts: u32) {
        if std::mem::replace(&mut self.conflicts, conflicts) != conflicts {
            let mut params = Params::new();
            params.set_u32("max_conflicts", conflicts);
            // The first check would otherwise go to a tactic, which keeps nothing that it learns.
            params.set_bool("ignore_solver1", true);
            params.set_bool("compact", false);
            // Otherwise Z3 takes over the process's handler for the length of each check.
            params.set_bool("ctrl_c", false);
            self.solver.set_params(&params);
        }
    }
}

fn explain_unknown(reason: &str) -> Limited<SatReply> {
    log::debug!("Z3 answers unknown: {reason}");
    match reason {
        _ if reason.contains("conflicts") => Ok(SatReply::OutOfConflicts),
        _ if reason.contains("memory") || reason.contains("memout") => Err(Stop::Memory),
        _ => Err(failure()),
    }
}

/// Why Z3 failed, where it does not say.
pub(super) fn failure() -> Stop {
    if has_room(headroom(), None) { Stop::Z3 } else { Stop::Memory }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lack_of_memory_is_reported_as_one() {
        assert!(matches!(explain_unknown("sat.max.conflicts"), Ok(SatReply::OutOfConflicts)));
        assert!(matches!(explain_unknown("out of memory"), Err(Stop::Memory)));
        assert!(matches!(explain_unknown("(sat.giveup interpreted functions)"), Err(Stop::Z3)));
        assert!(matches!(explain_unknown(""), Err(Stop::Z3)));
    }
}
