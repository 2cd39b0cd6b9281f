//! Reads the assertions as a game: the attacker makes each unknown from the outputs so far, and can only add and
//! multiply.
//!
//! A security proof goes through such a game in order. It shows that each application collides with no earlier one, and
//! so that each output has a *pad*, an atom that no earlier output has. This file has that order, and the pads so far.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::axioms::Prover;
use super::logic::{Formula, Lit};
use crate::limits::Limited;
use crate::term::{Atom, Pool, Sum, atoms};
use crate::theory::Context;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Application(Atom),
    Output(Sum),
}

/// An output, its pad, and the literal that the outputs up to it are padded.
pub(super) type Pad = (Sum, Atom, Lit);

#[derive(Default)]
pub(super) struct Game {
    /// Those that are yet to be dealt with.
    pub events: VecDeque<Event>,
    /// For some unknowns, a span that holds and its target, in which that is the latest unknown and stands once.
    pub definers: HashMap<Atom, (Lit, Sum)>,
    /// Those of the outputs so far.
    pub pads: Vec<Pad>,
    /// For each generator, the place of the output that it is a multiple of, and whether it is just that.
    pub places: HashMap<Sum, (usize, bool)>,
    /// Whether some application has an unknown that the attacker does not make, such as a forged plaintext.
    pub has_open_terms: bool,
}

impl Game {
    /// Gives the prover the times of the atoms, unless the assertions are no game. They must have been propagated.
    pub fn new(prover: &mut Prover<'_>) -> Limited<Option<Game>> {
        let logic = &prover.logic;
        let is_guarded = logic.knowledges.iter().flatten().any(|output| output.0 != Lit::TRUE);
        if is_guarded || (prover.has_attacker && logic.has_public_symbols) || logic.has_building_rules() {
            return Ok(None);
        }
        let spans = prover.spans_and_deductions.iter().filter(|&span| !prover.subsumed.contains(span));
        let mut spans = Vec::from_iter(spans.map(|&span| (logic.generators(span), span)));
        spans.sort_by_key(|(generators, span)| (generators.len(), *span));
        let (mut game, mut seen, mut all) = (Game::default(), HashSet::new(), Vec::new());
        for (mut generators, span) in spans {
            prover.logic.context.meter.charge(10 + 4 * generators.len())?;
            generators.retain(|&generator| seen.insert(generator));
            if !generators.iter().all(|&generator| add_times(generator, prover)) {
                return Ok(None);
            }
            all.extend(generators);
            game.define(span, prover);
        }
        let written = prover.applications.iter().filter(|&it| !prover.patterns.contains_key(it));
        let written = Vec::from_iter(written.copied().take_while(|_| !game.definers.is_empty()));
        for &application in &written {
            let lone = prover.logic.context.pool.lone(application);
            game.has_open_terms |= !add_times(lone, prover);
        }

        // An output comes right after its latest atom. Of two that share it, the shorter has it for its pad.
        let (Prover { logic, times, .. }, mut outputs) = (prover, HashMap::new());
        let pool = &mut logic.context.pool;
        let mut events = Vec::from_iter(
            written.into_iter().filter_map(|it| Some(((Some(*times.get(&it)?), 0), Event::Application(it)))),
        );
        let key =
            |sum: Sum, pool: &Pool| (atoms(&pool[sum]).map(|it| times[&it]).max(), pool[sum].entries().len());
        all.sort_by_cached_key(|&generator| key(generator, pool));
        for generator in all {
            let output = pool.sum(pool[generator].lowered());
            if outputs.try_insert(output, outputs.len()).is_ok() {
                events.push((key(output, pool), Event::Output(output)));
            }
            game.places.insert(generator, (outputs[&output], output == generator));
        }
        events.sort_by_key(|event| event.0);
        game.events.extend(events.into_iter().map(|event| event.1));
        Ok((!game.definers.is_empty()).then_some(game))
    }

    /// The span whose target is just this term.
    pub fn definer(&self, term: Sum, pool: &Pool) -> Option<Lit> {
        atoms(&pool[term]).find_map(|atom| self.definers.get(&atom).filter(|it| it.1 == term)).map(|it| it.0)
    }

    /// Gives a time to the unknowns of a span that holds, if its target has only new ones, once each.
    fn define(&mut self, span: Lit, prover: &mut Prover<'_>) {
        let (target, pool) = (prover.logic.target(span), &prover.logic.context.pool);
        let is_new = |atom: Atom| pool.is_unknown(atom) && !prover.times.contains_key(&atom);
        let is_fit = pool[target].entries().iter().all(|it| it.1.is_one() && is_new(Atom(it.0)));
        if is_fit && prover.nogoods.holds(span) {
            self.definers.extend(atoms(&pool[target]).next_back().map(|last| (last, (span, target))));
            prover.times.extend(atoms(&pool[target]).zip(prover.times.len()..));
        }
    }
}

/// Gives each atom of a term a time after those inside it. Says whether every unknown among them has one.
fn add_times(term: Sum, Prover { logic, times, .. }: &mut Prover<'_>) -> bool {
    let (Context { pool, meter, .. }, mut entered) = (&mut *logic.context, HashSet::new());
    let mut pending = Vec::from_iter(atoms(&pool[term]));
    while let Some(&atom) = pending.last() {
        meter.book(4);
        if times.contains_key(&atom) {
            pending.pop();
        } else if pool.is_unknown(atom) {
            return false;
        } else if entered.insert(atom) {
            pending.extend(pool.children(atom));
        } else {
            times.insert(atom, times.len());
        }
    }
    true
}

/// Whether the literal puts a term into a span.
pub(super) fn is_span(literal: Lit, formula: &Formula) -> bool {
    literal.is_positive() && matches!(formula, Formula::Span(..) | Formula::Deducible(..))
}
