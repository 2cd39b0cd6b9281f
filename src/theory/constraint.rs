//! Literals as tests on resolved vectors.

use hashbrown::HashSet;
use smallvec::{SmallVec, smallvec};

use super::context::Context;
use super::reasons::Why;
use super::solved_form::SolvedForm;
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Node, Pool, Prop, Sum, Test, atoms};

pub(super) struct Constraint {
    pub test: Test,
    /// Whether the test must pass. One that must fail is a *demand*.
    pub passes: bool,
    /// The one component that it is about. Without one, a test must pass in all, or fail in some.
    pub component: Option<Atom>,
    /// The vector that is 0, or those that are disjoint.
    pub members: SmallVec<[Vector; 1]>,
    /// The sum as it was written.
    pub sum: Sum,
    pub why: Why,
}

pub(super) fn gather(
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
        let (test, passes, sum, component) = match pool[literal] {
            _ if pool.equation(literal).is_some() => continue,
            Node::Test(test, sum, component) => (test, literal.is_positive(), sum, component),
            // What is deeper down is seen in the candidate.
            Node::Occurs(constant, sum) if !literal.is_positive() => (Test::Zero, true, sum, Some(constant)),
            _ => continue,
        };
        let (members, mut why) = resolve_members(test, &pool[sum], solved, meter)?;
        let mut constraint = Constraint { test, passes, component, members, sum, why };
        if let Some(atom) = &mut constraint.component {
            let (representative, merged) = solved.representative(*atom, meter)?;
            (*atom, why) = (representative, solved.reasons.both(why, merged));
        }
        let is_rewritten = why != Why::default();
        let given = solved.reasons.given(literal);
        constraint.why = solved.reasons.both(why, given);
        // No merge can part two members that are the same, and this says so in few terms.
        if is_rewritten && test == Test::Disjoint && passes && component.is_none() {
            let mut seen = HashSet::new();
            let repeated = constraint.members.iter().filter(|&member| !seen.insert(member));
            constraints.extend(repeated.map(|member| Constraint::equation(member.clone(), constraint.why)));
        }
        constraints.push(constraint);
    }
    Ok(constraints)
}

fn resolve_members(
    test: Test,
    sum: &Vector,
    solved: &mut SolvedForm,
    meter: &mut Meter,
) -> Limited<(SmallVec<[Vector; 1]>, Why)> {
    if test == Test::Zero {
        return solved.resolve(sum, meter).map(|(vector, why)| (smallvec![vector], why));
    }
    let (mut members, mut why) = (SmallVec::with_capacity(sum.weight()), Why::default());
    for (index, power) in sum.summands() {
        meter.charge(8)?;
        let mut member = Vector::single(index, Poly::monomial(power));
        if solved.is_bound(Atom(index)) {
            let resolved = solved.resolve(&member, meter)?;
            (member, why) = (resolved.0, solved.reasons.both(why, resolved.1));
        }
        members.extend((!member.is_zero()).then_some(member));
    }
    Ok((members, why))
}

impl Constraint {
    fn equation(vector: Vector, why: Why) -> Constraint {
        Constraint {
            test: Test::Zero,
            passes: true,
            component: None,
            members: smallvec![vector],
            sum: Sum::ZERO,
            why,
        }
    }

    /// Whether it is a demand that any one component may meet.
    pub fn is_shared_demand(&self) -> bool {
        !self.passes && self.component.is_none()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> + '_ {
        self.members.iter().flat_map(atoms)
    }

    /// Whether it holds when each unknown is a parameter of its own, or else when each is 0.
    pub fn holds_plainly(&self, generic: bool, pool: &Pool, meter: &mut Meter) -> Limited<bool> {
        let is_seen = |atom: Atom| {
            self.component.map_or(generic || !pool.is_unknown(atom), |component| component == atom)
        };
        let mut seen = self.members.iter().flat_map(Vector::entries).filter(|entry| is_seen(Atom(entry.0)));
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
