//! The equations that stay from check to check, settled and solved once.
//!
//! What substitution leaves is solved by elimination as x = p + G·t, with new unknowns t. Later
//! branches start from these bindings, and eliminate only in the equations that they add.

use hashbrown::HashSet;

use super::numbering::{linear_part, values_of};
use super::reasons::Why;
use super::settle::Settled;
use crate::algebra::{LinearSystem, Vector};
use crate::limits::{Limited, Meter, Phase};
use crate::search::Context;
use crate::term::{Atom, Kind, Prop, atoms};

pub(in crate::search) struct Foundation {
    equations: HashSet<Prop>,
    /// `None` if it cost too much.
    settled: Option<Settled>,
}

impl Foundation {
    /// Gives the context a foundation under these facts, unless it has one under most of them.
    pub fn lay(facts: &[Prop], effort: u64, context: &mut Context) -> Limited<()> {
        let equations: Vec<Prop> =
            facts.iter().copied().filter(|&fact| context.pool.equation(fact).is_some()).collect();
        let serves =
            |old: &Foundation| old.is_under(&equations) && 4 * old.equations.len() >= 3 * equations.len();
        if equations.is_empty() || context.foundation.as_ref().is_some_and(serves) {
            return Ok(());
        }
        let settled = Meter::budgeted(context, effort, |context| {
            let Ok(mut settled) = Settled::new(context, &equations)? else { return Ok(None) };
            Meter::timed(context, Phase::Linear, |context| eliminate(&mut settled, context))?;
            for unknown in settled.unknowns.clone() {
                settled.resolve(&Vector::unit(unknown.0), &mut context.meter)?;
            }
            Ok(Some(settled))
        })?;
        context.foundation =
            Some(Foundation { equations: equations.into_iter().collect(), settled: settled.flatten() });
        Ok(())
    }

    /// Like [`Settled::new`], but starts from the context's foundation if that is under the literals.
    pub fn settle(literals: &[Prop], context: &mut Context) -> Limited<Result<Settled, Vec<Prop>>> {
        let Some(Foundation { equations, settled: Some(base) }) =
            context.foundation.as_ref().filter(|it| it.is_under(literals))
        else {
            return Settled::new(context, literals);
        };
        let added: Vec<Prop> =
            literals.iter().copied().filter(|literal| !equations.contains(literal)).collect();
        base.clone().extended(&added, context)
    }

    /// The literals must not repeat.
    fn is_under(&self, literals: &[Prop]) -> bool {
        let count = self.equations.len();
        literals.len() >= count
            && literals.iter().filter(|&literal| self.equations.contains(literal)).count() == count
    }
}

/// Replaces the equations that are left by bindings, if every component has a solution as it stands.
/// Two solutions then differ by a homogeneous one, whichever applications turn out equal.
fn eliminate(settled: &mut Settled, context: &mut Context) -> Limited<()> {
    let Context { pool, meter, .. } = context;
    let mut mentioned: Vec<Atom> = settled.equations.iter().flat_map(|equation| atoms(&equation.0)).collect();
    mentioned.sort_unstable();
    mentioned.dedup();
    let (unknowns, named): (Vec<Atom>, Vec<Atom>) =
        mentioned.iter().partition(|&&atom| pool.is_unknown(atom));
    let rows: Vec<Vector> = settled.equations.iter().map(|row| linear_part(&row.0, &unknowns)).collect();
    let system = LinearSystem::new(rows.iter(), unknowns.len(), meter)?;

    let mut words = Vec::new();
    for atom in named {
        meter.charge(rows.len())?;
        let column = settled.equations.iter().map(|row| row.0.get(atom.0).cloned().unwrap_or_default());
        let Some(particular) = system.solve((0..).zip(column).collect(), meter)? else { return Ok(()) };
        words.push((atom, particular));
    }
    for row in system.kernel().rows() {
        let free = pool.fresh(Kind::Unknown);
        settled.unknowns.push(free);
        words.push((free, row.clone()));
    }
    let values = values_of(words, unknowns.len(), meter)?;
    let equations = std::mem::take(&mut settled.equations);
    let why = equations.iter().fold(Why::default(), |why, equation| settled.reasons.both(why, equation.1));
    for (unknown, value) in unknowns.into_iter().zip(values) {
        settled.bind(unknown, value, why);
    }
    Ok(())
}
