//! Refuses the uses of `deducible` that the search does not decide. Every formula passes here before it is lowered.

use super::error::Error;
use super::graph::{Graph, Op};
use super::handle::{Expr, Formula, Id};
use super::state::Solver;

/// What a node asks of the `deducible` formulas in it, if it is to hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Deductions {
    to_hold: bool,
    to_fail: bool,
}

impl Deductions {
    pub fn of(op: Op, arguments: impl Iterator<Item = Deductions>) -> Deductions {
        let mut all = Deductions { to_hold: op == Op::Deducible, to_fail: false };
        for (place, part) in arguments.enumerate() {
            let (to_hold, to_fail) = match op {
                _ if op.reads_both_ways(place) => (part.any(), part.any()),
                Op::Not => (part.to_fail, part.to_hold),
                _ => (part.to_hold, part.to_fail),
            };
            all = Deductions { to_hold: all.to_hold || to_hold, to_fail: all.to_fail || to_fail };
        }
        all
    }

    pub fn any(self) -> bool {
        self.to_hold || self.to_fail
    }
}

impl Graph {
    /// The nodes from the root down to an operator that asks for a `deducible` to fail. There may be none.
    fn path_to_denial(&self, root: Id) -> Vec<Id> {
        let (mut path, mut length) = (Vec::new(), 0);
        let mut next = self[root].deductions.to_fail.then_some((root, true));
        while let Some((id, is_denial)) = next {
            let node = &self[id];
            path.push(id);
            let mut parts = node.arguments.iter().enumerate();
            if parts.any(|(place, &part)| node.op.reads_both_ways(place) && self[part].deductions.any()) {
                return path;
            } else if node.op == Op::Not && is_denial {
                length = path.len();
            }
            let is_denial = is_denial != (node.op == Op::Not);
            let leads_on = |part: &&Id| {
                let Deductions { to_hold, to_fail } = self[**part].deductions;
                if is_denial { to_fail } else { to_hold }
            };
            next = node.arguments.iter().find(leads_on).map(|&part| (part, is_denial));
        }
        path.truncate(length);
        path
    }

    /// Fails if the formula asks for a `deducible` to fail, or the term chooses by one.
    pub fn require_no_denial(&self, root: Id) -> Result<(), Error> {
        let Some(&operator) = self.path_to_denial(root).last() else { return Ok(()) };
        Err(Error::NegatedDeducible(match self[operator].op {
            Op::Not => "under not, or on the left of =>",
            Op::Xor => "under xor, or under = or distinct between formulas",
            _ => "in the condition of an ite",
        }))
    }

    /// Fails if the attacker could use a rule that builds its right side.
    pub fn require_decidable_attacker(&self) -> Result<(), Error> {
        match self.signature.public_building_rule {
            Some(rule) => Err(self.public_building_rule(self[rule].arguments[0])),
            None => Ok(()),
        }
    }

    /// The error for a rule with this left side.
    pub fn public_building_rule(&self, left: Id) -> Error {
        Error::PublicBuildingRule(Box::from(&**self.name(self[left].arguments[0])))
    }

    /// The node of a formula that is to be asserted or assumed.
    pub fn find_assertable(&self, formula: Formula) -> Result<Id, Error> {
        let id = self.find_closed(formula.0)?;
        if self[id].deductions.any() {
            self.require_no_denial(id)?;
            self.require_decidable_attacker()?;
        }
        Ok(id)
    }
}

impl Solver {
    /// The place of the first assertion that holds a `deducible`.
    pub(super) fn first_deduction(&self) -> Option<usize> {
        self.assertions.iter().position(|assertion| self.graph[assertion.formula].deductions.any())
    }

    /// Fails if an assertion holds a `deducible`, whose solutions have no list and no picture.
    pub(super) fn require_no_deduction(&self) -> Result<(), Error> {
        self.first_deduction().map_or(Ok(()), |assertion| Err(Error::ListedDeducible { assertion }))
    }

    /// Whether a `deducible` is in it.
    pub(crate) fn has_deduction(&self, expr: Expr) -> bool {
        self.graph.find(expr.handle()).is_ok_and(|id| self.graph[id].deductions.any())
    }

    /// The place of the first of the `parts` that is nearest to where `root` asks for a `deducible` to fail.
    pub(crate) fn nearest_to_denial(&self, root: Expr, parts: impl Iterator<Item = Expr>) -> Option<usize> {
        let path = self.graph.path_to_denial(root.handle().id);
        // The nodes of a path fall, so the nearest is the least.
        let on_path = |&(_, id): &(usize, Id)| path.binary_search_by(|it| id.cmp(it)).is_ok();
        parts.map(|part| part.handle().id).enumerate().filter(on_path).min_by_key(|it| it.1).map(|it| it.0)
    }
}
