//! Definitions with parameters: bodies with placeholders, copied once for each use.

use super::error::Error;
use super::graph::Op;
use super::handle::{Expr, Formula, Id, Sort, Term};
use super::state::Solver;
use crate::term::SortId;

/// The most nodes of one body that may depend on its parameters.
const LARGEST_BODY: usize = 1 << 19;
/// No expansion takes the graph past this many nodes.
const LARGEST_GRAPH: usize = 1 << 23;

impl Solver {
    /// Stands for a definition's parameter that is a term. It must not reach an assertion.
    pub(crate) fn placeholder_term(&mut self, position: usize, sort: Sort) -> Result<Term, Error> {
        Ok(Term(self.nullary(Op::Placeholder(position, self.graph.find_sort(sort)?))))
    }

    /// Stands for a definition's parameter of sort Bool.
    pub(crate) fn placeholder_formula(&mut self, position: usize) -> Formula {
        Formula(self.nullary(Op::Placeholder(position, SortId::TERM)))
    }

    /// The body with each placeholder replaced by the argument at its position.
    pub(crate) fn expand(&mut self, body: Expr, arguments: &[Expr]) -> Result<Expr, Error> {
        let root = self.graph.find(body.handle())?;
        let open = self.graph.below(root, |node| node.open);
        if open.len() > LARGEST_BODY || self.graph.len() + open.len() > LARGEST_GRAPH {
            return Err(Error::TooLarge);
        }
        let mut copies: Vec<Id> = Vec::with_capacity(open.len());
        for &id in &open {
            let copy_of = |id: &Id| open.binary_search(id).map_or(*id, |place| copies[place]);
            let copy = match self.graph[id].op {
                Op::Placeholder(position, _) => self.graph.find(arguments[position].handle())?,
                op => self.graph.make(op, self.graph[id].arguments.iter().map(copy_of).collect())?,
            };
            copies.push(copy);
        }
        let handle = self.graph.handle(copies.pop().unwrap_or(root));
        Ok(match body {
            Expr::Term(_) => Expr::Term(Term(handle)),
            Expr::Formula(_) => Expr::Formula(Formula(handle)),
        })
    }
}
