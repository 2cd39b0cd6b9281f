//! Cuts a system into pieces whose words can be chosen one apart from another.
//!
//! In a part where an atom has no right-hand side, its words are homogeneous, and parameters cover
//! them all: 0 is the only word needed. So an atom gets a piece only where it *touches* a part.
//! Summands in two parts can cancel in a disequality, so the parts that one names share their piece.

use std::collections::{BTreeMap, BTreeSet};

use super::{Row, Scope, System};
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};
use crate::links::Links;
use crate::term::{Atom, atoms};
use crate::unifiers::product::Mask;

/// One of the rows must not be 0.
pub(in crate::unifiers) struct Need {
    pub rows: Vec<Row>,
    /// The component in which that must be so, where not just any will do.
    pub atom: Option<Atom>,
}

impl Need {
    pub fn anywhere(rows: Vec<Row>) -> Need {
        Need { rows, atom: None }
    }

    pub fn disequations(system: &System) -> Vec<Need> {
        system.disequations.iter().map(|row| Need::anywhere(vec![row.clone()])).collect()
    }
}

/// The constraints on one atom's component in some parts, or on a parameter's.
pub(in crate::unifiers) struct Piece {
    pub parts: Vec<usize>,
    pub scope: Scope,
    pub component: Component,
    /// The number of the need behind each of the component's demands.
    pub needs: Vec<usize>,
    /// The holders that the atom must stay out of.
    pub barred: Vec<usize>,
    /// Pieces of different clusters meet different needs.
    pub cluster: usize,
}

pub(in crate::unifiers) struct Layout {
    pub pieces: Vec<(Atom, Piece)>,
    /// The needs that are left for the words to meet.
    pub open: Mask,
    cluster_of: Vec<usize>,
    /// The open needs of each cluster.
    needs_of: Vec<Vec<usize>>,
}

impl Layout {
    /// `bars` tells whether an atom must stay out of a holder. The atoms `everywhere` touch all parts.
    pub fn new(
        system: &System,
        needs: &[Need],
        everywhere: &[Atom],
        bars: impl Fn(Atom, usize) -> bool,
        meter: &mut Meter,
    ) -> Limited<Layout> {
        let touched = touched(system, everywhere, &bars, meter)?;
        let (mut open, mut links) = (Mask::with_capacity(needs.len()), Links::new(system.parts.len()));
        for (number, need) in needs.iter().enumerate() {
            meter.charge(need.rows.iter().map(|row| row.unknowns.cost() * row.atoms.cost()).sum())?;
            let stays = |row: &Row, atom| system.parts_in(row).all(|part| !touched.contains(&(part, atom)));
            if !need.rows.iter().any(|row| atoms(&row.atoms).any(|atom| stays(row, atom))) {
                open.insert(number);
                links.join(need.rows.iter().flat_map(|row| system.parts_in(row)).map(|part| part as u32));
            }
        }
        let cluster_of: Vec<usize> =
            (0..system.parts.len() as u32).map(|part| links.root(part) as usize).collect();
        let mut needs_of = vec![Vec::new(); cluster_of.len()];
        for number in open.ones() {
            if let Some(part) = needs[number].rows.iter().flat_map(|row| system.parts_in(row)).next() {
                needs_of[cluster_of[part]].push(number);
            }
        }
        let mut gathered: BTreeMap<(usize, Atom), Vec<usize>> = BTreeMap::new();
        for (part, atom) in touched {
            meter.charge(8)?;
            gathered.entry((cluster_of[part], atom)).or_default().push(part);
        }
        let mut layout = Layout { pieces: Vec::new(), open, cluster_of, needs_of };
        for ((_, atom), parts) in gathered {
            let mut piece = layout.piece(system, needs, parts, Some(atom), meter)?;
            for &holder in piece.parts.iter().flat_map(|&part| &system.parts[part].holders) {
                meter.charge(4)?;
                if bars(atom, holder) {
                    piece.component.equations.push(system.holders[holder].row.form(Some(atom), &piece.scope));
                    piece.barred.push(holder);
                }
            }
            layout.pieces.push((atom, piece));
        }
        Ok(layout)
    }

    /// The piece over some parts of one cluster, with nothing barred.
    pub fn piece(
        &self,
        system: &System,
        needs: &[Need],
        parts: Vec<usize>,
        atom: Option<Atom>,
        meter: &mut Meter,
    ) -> Limited<Piece> {
        let (scope, mut component) = system.component(&parts, atom, meter)?;
        let (cluster, mut numbers) = (self.cluster_of[parts[0]], Vec::new());
        for &number in &self.needs_of[cluster] {
            let need = &needs[number];
            meter.charge(need.rows.iter().map(|row| 2 * row.unknowns.cost()).sum())?;
            let forms: Vec<Form> =
                need.rows.iter().map(|row| row.form(atom, &scope)).filter(|form| !form.is_zero()).collect();
            if !forms.is_empty() && (need.atom.is_none() || need.atom == atom) {
                component.demands.push(Demand::Nonzero(forms));
                numbers.push(number);
            }
        }
        Ok(Piece { parts, scope, component, needs: numbers, barred: Vec::new(), cluster })
    }
}

/// The parts and atoms for which 0 is no solution, and those of the atoms `everywhere`.
fn touched(
    system: &System,
    everywhere: &[Atom],
    bars: &impl Fn(Atom, usize) -> bool,
    meter: &mut Meter,
) -> Limited<BTreeSet<(usize, Atom)>> {
    let mut touched = BTreeSet::new();
    for (number, part) in system.parts.iter().enumerate() {
        let sides = part.equations.iter().flat_map(|&equation| atoms(&system.equations[equation].atoms));
        let barred = (part.holders.iter()).flat_map(|&holder| {
            atoms(&system.holders[holder].row.atoms).filter(move |&atom| bars(atom, holder))
        });
        for atom in sides.chain(barred).chain(everywhere.iter().copied()) {
            meter.charge(6)?;
            touched.insert((number, atom));
        }
    }
    Ok(touched)
}
