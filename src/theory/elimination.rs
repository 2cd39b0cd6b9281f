//! Equations that many checks share, solved once and in full.
//!
//! What substitution leaves is solved by elimination as x = p + G·t, with new unknowns t. Later
//! checks start from these bindings, and eliminate only in the equations that they add.

use hashbrown::HashSet;

use super::context::Context;
use super::numbering::{linear_part, values_of};
use super::solved_form::SolvedForm;
use crate::algebra::{LinearSystem, Vector};
use crate::limits::{Limited, Meter, Phase};
use crate::term::{Atom, Kind, Prop, atoms};

pub(crate) struct Eliminated {
    equations: HashSet<Prop>,
    /// `None` if it cost too much.
    solved: Option<SolvedForm>,
}

impl Eliminated {
    /// Solves the equations, unless that takes more than `effort`.
    pub fn new(equations: &[Prop], effort: u64, context: &mut Context) -> Limited<Eliminated> {
        let solved = Meter::budgeted(context, effort, |context| {
            let Ok(mut solved) = SolvedForm::new(context, equations)? else { return Ok(None) };
            Meter::timed(context, Phase::Linear, |context| eliminate(&mut solved, context))?;
            for unknown in solved.unknowns.clone() {
                solved.resolve(&Vector::unit(unknown.0), &mut context.meter)?;
            }
            Ok(Some(solved))
        })?;
        Ok(Eliminated { equations: equations.iter().copied().collect(), solved: solved.flatten() })
    }

    /// Whether it has most of these equations, and no others.
    pub fn serves(&self, equations: &[Prop]) -> bool {
        self.is_among(equations) && 4 * self.equations.len() >= 3 * equations.len()
    }

    /// Like [`SolvedForm::new`], and quicker if its equations are among the literals.
    pub(super) fn extended(
        &self,
        literals: &[Prop],
        context: &mut Context,
    ) -> Limited<Result<SolvedForm, Vec<Prop>>> {
        let Some(base) = self.solved.as_ref().filter(|_| self.is_among(literals)) else {
            return SolvedForm::new(context, literals);
        };
        let added: Vec<Prop> = literals.iter().copied().filter(|it| !self.equations.contains(it)).collect();
        base.clone().extended(&added, context)
    }

    /// The literals must not repeat.
    fn is_among(&self, literals: &[Prop]) -> bool {
        let count = self.equations.len();
        literals.len() >= count
            && literals.iter().filter(|&literal| self.equations.contains(literal)).count() == count
    }
}

/// Replaces the equations that are left by bindings, if every component has a solution as it stands.
/// Two solutions then differ by a homogeneous one, whichever applications turn out equal.
fn eliminate(solved: &mut SolvedForm, context: &mut Context) -> Limited<()> {
    let Context { pool, meter, .. } = context;
    let mut mentioned: Vec<Atom> = solved.equations.iter().flat_map(|equation| atoms(&equation.0)).collect();
    mentioned.sort_unstable();
    mentioned.dedup();
    let (unknowns, named): (Vec<Atom>, Vec<Atom>) =
        mentioned.iter().partition(|&&atom| pool.is_unknown(atom));
    let rows: Vec<Vector> = solved.equations.iter().map(|row| linear_part(&row.0, &unknowns)).collect();
    let system = LinearSystem::new(rows.iter(), unknowns.len(), meter)?;

    let mut words = Vec::new();
    for atom in named {
        meter.charge(rows.len())?;
        let column = solved.equations.iter().map(|row| row.0.get(atom.0).cloned().unwrap_or_default());
        let Some(particular) = system.solve((0..).zip(column).collect(), meter)? else { return Ok(()) };
        words.push((atom, particular));
    }
    for row in system.kernel().rows() {
        let free = pool.fresh(Kind::Unknown);
        solved.unknowns.push(free);
        words.push((free, row.clone()));
    }
    let values = values_of(words, unknowns.len(), meter)?;
    let equations = std::mem::take(&mut solved.equations);
    let why = solved.reasons.all(equations.iter().map(|equation| equation.1));
    for (unknown, value) in unknowns.into_iter().zip(values) {
        solved.bind(unknown, value, why);
    }
    Ok(())
}
