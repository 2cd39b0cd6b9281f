//! Decides whether an uncovered member can be varied, in one piece, into infinitely many more.
//!
//! If so, no finite set is complete: each of them has its own coset, and the finer partitions are
//! all covered already. The test is also enough. The finer members tell only finitely many kinds of
//! words apart, so among infinitely many uncovered members one has a word of an infinite kind.

use super::stratum::Stratum;
use crate::algebra::Vector;
use crate::automaton::{Component, Demand, Form};
use crate::limits::{Limited, Meter};
use crate::term::Atom;
use crate::unifiers::block::Block;
use crate::unifiers::cosets::Cosets;
use crate::unifiers::count::Size;
use crate::unifiers::linear::{Components, Layout, Scope};

/// `member` has a word for each piece of the layout, and belongs to the stratum of number `own`.
pub(super) fn is_endless(
    strata: &[Stratum],
    own: usize,
    layout: &Layout,
    member: &Components,
    block: &Block,
    meter: &mut Meter,
) -> Limited<bool> {
    let cosets = &strata[own].cosets;
    let threats = threats(strata, own, member, block, meter)?;
    for ((atom, piece), (_, word)) in layout.pieces.iter().zip(member) {
        if cosets.has_one_coset(piece) {
            continue;
        }
        let word = piece.scope.narrow(word);
        let mut variation = Variation::new(&piece.component, &piece.scope, word, meter)?;
        for threats in threats.chunk_by(|a, b| a.stratum == b.stratum) {
            let (finer, mut needs_coset) = (&strata[threats[0].stratum].cosets, false);
            for threat in threats.iter().filter(|threat| threat.atom == *atom) {
                needs_coset |= !variation.keep_cuts_apart(finer, &threat.difference, meter)?;
            }
            if needs_coset {
                variation.keep_coset(finer, block, meter)?;
            }
        }
        let shelves = cosets.catalogue(piece, variation.component, meter)?.shelves;
        if shelves.iter().any(|shelf| shelf.size == Size::Infinite && shelf.met.is_full()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A finer member that would cover this one but for the component of one atom.
struct Threat {
    stratum: usize,
    atom: Atom,
    difference: Vector,
}

fn threats(
    strata: &[Stratum],
    own: usize,
    member: &Components,
    block: &Block,
    meter: &mut Meter,
) -> Limited<Vec<Threat>> {
    let (partition, mut threats) = (&strata[own].cosets.system.partition, Vec::new());
    for (number, stratum) in strata.iter().enumerate() {
        meter.charge(4 + block.applications.len())?;
        if number == own || !stratum.cosets.system.partition.refines(partition, block) {
            continue;
        }
        for finer in &stratum.members {
            let mut differences =
                stratum.remainders(&[&member[..], finer].concat(), partition, block, meter)?;
            if let (Some((atom, difference)), true) = (differences.pop(), differences.is_empty()) {
                threats.push(Threat { stratum: number, atom, difference });
            }
        }
    }
    Ok(threats)
}

/// The words that may take the place of one.
struct Variation<'a> {
    component: Component,
    scope: &'a Scope,
    word: Vector,
}

impl<'a> Variation<'a> {
    /// They meet the demands that the word does.
    fn new(component: &Component, scope: &'a Scope, word: Vector, meter: &mut Meter) -> Limited<Self> {
        let mut demands = Vec::new();
        for demand in &component.demands {
            demands.extend(demand.is_met(&word, meter)?.then(|| demand.clone()));
        }
        Ok(Variation { component: Component { demands, ..component.clone() }, scope, word })
    }

    /// Demands that the finer cuts still show a difference. False if they show none now.
    fn keep_cuts_apart(&mut self, finer: &Cosets, difference: &Vector, meter: &mut Meter) -> Limited<bool> {
        let (mut forms, mut shows) = (Vec::new(), false);
        for cut in finer.spans.iter().flat_map(|span| &span.cuts) {
            let mut form = Form { unknowns: self.scope.narrow(cut), constant: cut.dot(difference, meter)? };
            shows |= !form.constant.is_zero();
            form.constant = form.at(&self.word, meter)?;
            forms.push(form);
        }
        self.component.demands.extend(shows.then_some(Demand::Nonzero(forms)));
        Ok(shows)
    }

    /// Requires that they differ from the word by a combination of the finer generators.
    fn keep_coset(&mut self, finer: &Cosets, block: &Block, meter: &mut Meter) -> Limited<()> {
        let factors = self.component.width as u32;
        self.component.width += finer.generators.len();
        let columns =
            Vector::transpose(finer.generators.iter().map(|generator| &generator.1), block.unknowns.len());
        for (column, coordinate) in columns.iter().zip(0..) {
            let own = self.scope.narrow(&Vector::unit(coordinate));
            let constant = own.dot(&self.word, meter)?;
            self.component.equations.push(Form { unknowns: own.joined(factors, column), constant });
        }
        Ok(())
    }
}
