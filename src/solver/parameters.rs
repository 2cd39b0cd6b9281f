//! Lends the parameters of a model to the terms that are evaluated in it.

use super::error::Error;
use super::graph::Op;
use super::handle::Term;
use super::scopes::Checkpoint;
use super::state::Solver;

impl Solver {
    /// For each number, a term whose value in the model is that parameter, or `None` if the model has none such.
    ///
    /// The terms are new unknowns, which the caller must [take back](Solver::take_back_parameters) before
    /// anything else is declared or asserted.
    pub(crate) fn lend_parameters(&mut self, numbers: &[usize]) -> Result<Vec<Option<Term>>, Error> {
        let parameters: Vec<_> = self.with_model(|engine, _, tidied| {
            let (atoms, pool) = (tidied.numbering.atoms(), &mut engine.context.pool);
            let mut find = |number: usize| atoms.get(number).map(|&atom| (pool.lone(atom), pool.sort(atom)));
            Ok(numbers.iter().map(|&number| find(number)).collect())
        })?;
        let mut unknowns = Vec::new();
        for parameter in parameters {
            unknowns.push(parameter.map(|(value, sort)| (self.graph.declare(Op::Unknown, "@", sort), value)));
        }
        self.with_engine(|engine, asked| {
            for &(id, value) in unknowns.iter().flatten() {
                let unknown = engine.lowering.lower(asked.graph, id, &mut engine.context)?.atom;
                engine.tidied.as_mut().ok_or(crate::Stop::Fault)?.assignment.insert(unknown, value);
            }
            Ok(())
        })?;
        Ok(unknowns.into_iter().map(|unknown| unknown.map(|(id, _)| Term(self.graph.handle(id)))).collect())
    }

    /// Frees the lent parameters, with all else that was built since a checkpoint from before the loan.
    pub(crate) fn take_back_parameters(&mut self, checkpoint: Checkpoint) {
        self.roll_back(checkpoint);
        if let Some(tidied) = &mut self.engine.tidied {
            tidied.declarations = tidied.declarations.min(self.graph.declarations());
        }
    }
}
