//! Literals as tests on resolved vectors.

use hashbrown::HashSet;
use smallvec::{SmallVec, smallvec};

use super::atom_sorts::sort_of_atomic;
use super::context::Context;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Node, Pool, Prop, SortId, Sum, Test, atoms};

/// The components that a constraint is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// A test must pass in all, or fail in some.
    All,
    /// Likewise, among those of the atoms that do not have this sort.
    Outside(SortId),
    Only(Atom),
}

pub(crate) struct Constraint {
    pub test: Test,
    /// Whether the test must pass. One that must fail is a *demand*.
    pub passes: bool,
    pub extent: Extent,
    /// The vector that is 0, or those that are disjoint.
    pub operands: SmallVec<[Vector; 1]>,
    /// The sum as it was written.
    pub sum: Sum,
    pub why: Why,
}

pub(crate) fn gather(
    literals: &[Prop],
    solved: &mut SolvedForm,
    context: &mut Context,
) -> Limited<Vec<Constraint>> {
    let Context { pool, meter, .. } = context;
    let mut constraints = Vec::with_capacity(literals.len());
    constraints.extend(
        std::mem::take(&mut solved.equations)
            .into_iter()
            .map(|(vector, why)| Constraint::equation(vector, why)),
    );
    for &literal in literals {
        let (test, passes, sum, extent) = match pool[literal] {
            _ if pool.equation(literal).is_some() => continue,
            Node::Test(test, sum, component) => {
                (test, literal.is_positive(), sum, component.map_or(Extent::All, Extent::Only))
            }
            // What is deeper down is seen in the candidate.
            Node::Occurs(constant, sum, _) if !literal.is_positive() => {
                (Test::Zero, true, sum, Extent::Only(constant))
            }
            _ if sort_of_atomic(literal, pool).is_some() => continue,
            Node::Within(sum, sort) => (Test::Zero, literal.is_positive(), sum, Extent::Outside(sort)),
            _ => continue,
        };
        let (operands, mut why) = resolve_operands(test, &pool[sum], solved, meter)?;
        let mut constraint = Constraint { test, passes, extent, operands, sum, why };
        if let Extent::Only(atom) = &mut constraint.extent {
            let (representative, merged) = solved.representative(*atom, meter)?;
            (*atom, why) = (representative, solved.reasons.both(why, merged));
        }
        let is_rewritten = why != Why::default();
        let given = solved.reasons.given(literal);
        constraint.why = solved.reasons.both(why, given);
        // No merge can part two operands that are the same, and this says so in few terms.
        if is_rewritten && test == Test::Disjoint && passes && extent == Extent::All {
            let mut seen = HashSet::new();
            let repeated = constraint.operands.iter().filter(|&operand| !seen.insert(operand));
            constraints.extend(repeated.map(|operand| Constraint::equation(operand.clone(), constraint.why)));
        }
        constraints.push(constraint);
    }
    Ok(constraints)
}

fn resolve_operands(
    test: Test,
    sum: &Vector,
    solved: &mut SolvedForm,
    meter: &mut Meter,
) -> Limited<(SmallVec<[Vector; 1]>, Why)> {
    if test == Test::Zero {
        return solved.resolve(sum, meter).map(|(vector, why)| (smallvec![vector], why));
    }
    let (mut operands, mut why) = (SmallVec::with_capacity(sum.weight()), Why::default());
    for (index, power) in sum.summands() {
        meter.charge(8)?;
        let mut operand = Vector::single(index, Poly::monomial(power));
        if solved.is_bound(Atom(index)) {
            let resolved = solved.resolve(&operand, meter)?;
            (operand, why) = (resolved.0, solved.reasons.both(why, resolved.1));
        }
        operands.extend((!operand.is_zero()).then_some(operand));
    }
    Ok((operands, why))
}

impl Constraint {
    pub fn equation(vector: Vector, why: Why) -> Constraint {
        Constraint {
            test: Test::Zero,
            passes: true,
            extent: Extent::All,
            operands: smallvec![vector],
            sum: Sum::ZERO,
            why,
        }
    }

    /// The demand that one of the vectors is not 0.
    pub fn nonzero(operands: SmallVec<[Vector; 1]>) -> Constraint {
        Constraint { passes: false, operands, ..Constraint::equation(Vector::default(), Why::default()) }
    }

    /// Whether it is a demand that any one component may meet.
    pub fn is_shared_demand(&self) -> bool {
        !self.passes && self.component().is_none()
    }

    pub fn is_equation(&self) -> bool {
        self.test == Test::Zero && self.passes && self.extent == Extent::All
    }

    /// The atom of the one component that it is about.
    pub fn component(&self) -> Option<Atom> {
        if let Extent::Only(atom) = self.extent { Some(atom) } else { None }
    }

    /// The sort that it keeps a term within.
    pub fn bounding_sort(&self) -> Option<SortId> {
        if let (true, Extent::Outside(sort)) = (self.passes, self.extent) { Some(sort) } else { None }
    }

    /// Whether it must hold in this atom's component. An atomic unknown is taken to have each sort that it can.
    pub fn binds(&self, atom: Atom, pool: &Pool) -> bool {
        match self.extent {
            Extent::All => self.passes,
            Extent::Outside(sort) => self.passes && !pool.may_have_sort(atom, sort),
            Extent::Only(only) => only == atom,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> + '_ {
        self.operands.iter().flat_map(atoms)
    }

    /// Whether it holds when each unknown is a parameter of its own with a sort that fits, or else when each is 0.
    pub fn holds_plainly(&self, generic: bool, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        let is_seen = |atom: Atom| match self.extent {
            Extent::All => generic || !pool.is_unknown(atom),
            Extent::Outside(sort) => !pool.may_have_sort(atom, sort),
            Extent::Only(only) => only == atom,
        };
        let mut seen = self.operands.iter().flat_map(Vector::entries).filter(|entry| is_seen(Atom(entry.0)));
        if self.test == Test::Zero {
            return Ok(seen.next().is_none() == self.passes);
        }
        let mut entries: SmallVec<[&(u32, Poly); 16]> = seen.collect();
        meter.charge(2 * entries.len())?;
        entries.sort_unstable_by_key(|entry| entry.0);
        for same in entries.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
            let mut union = Poly::default();
            for (_, poly) in same {
                if poly.overlaps(&union) {
                    return Ok(!self.passes);
                }
                union.add(poly, meter)?;
            }
        }
        Ok(self.passes)
    }
}
