//! Refutes collisions one by one, the earliest first, as a security proof does with its bad events.
//!
//! It goes along the [timeline](super::timeline). For each application it supposes that this equals an earlier one, and
//! for each reduct that a rule applies, and has the probe look for a contradiction with the facts so far. Each that it
//! finds makes the next one short, where a search from the goal would meet the same early collision again and again.
//!
//! An application that equals no earlier one is *fresh*, and so is in no earlier value. If an output is the sum of a
//! fresh application and of earlier terms, then that application is its [`Pad`].

use hashbrown::{HashMap, HashSet};

use super::block::SearchBlock;
use super::numbers::{COLLISION_EFFORT, FEW_SURVIVORS};
use super::probe::Probe;
use super::timeline::{Event, Timeline};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Kind, Node, Pool, Prop, Sum, atoms};
use crate::theory::{Context, Freshness, Pad, Premises};

pub(super) struct Collisions {
    timeline: Timeline,
    /// The place of the present event, and how many of its suppositions have been tried.
    next: (usize, usize),
    /// How many of all suppositions have been refuted, and how many have not.
    refutations: usize,
    survivors: usize,
    probe: Probe,
    /// The applications so far.
    earlier: Vec<Atom>,
    /// The reducts that are their own applications.
    unreduced: HashSet<Prop>,
    /// The generators that have no pad yet.
    outputs: Vec<Sum>,
    /// For each pad, the latest time in the rest of its output.
    rests: HashMap<Atom, usize>,
    /// What it has found. A search that is under way would be led astray by the first few pads, so the block gets this
    /// at the end.
    freshness: Freshness,
}

impl Collisions {
    pub fn new(block: &SearchBlock, Context { pool, meter, .. }: &mut Context) -> Limited<Collisions> {
        let (predicates, atoms) = (&block.contents.predicates, &block.contents.atoms);
        let mut outputs =
            Vec::from_iter(predicates.iter().flat_map(|&predicate| pool[predicate].sums().skip(1)));
        outputs.sort_unstable();
        outputs.dedup();
        // A pad hides the rest of its output from the theory, which needs that to find the attacker's steps.
        let is_guarded = |&predicate: &Prop| match &pool[predicate] {
            Node::Deducible(_, stage) => stage.knowledge.guards.iter().any(|&it| it != Prop::TRUE),
            _ => false,
        };
        if predicates.iter().any(is_guarded)
            || pool.has_openings()
            || atoms.iter().any(|&it| pool.is_public(it) || pool.is_atomic(it))
        {
            outputs.clear();
        }
        let (next, probe, earlier, unreduced, rests, freshness) = Default::default();
        Ok(Collisions {
            timeline: Timeline::new(block, pool, meter)?,
            next,
            refutations: 0,
            survivors: 0,
            probe,
            earlier,
            unreduced,
            outputs,
            rests,
            freshness,
        })
    }

    /// Adds what it finds to the block, and says whether the facts so far contradict each other. After a spent budget
    /// it goes on where it stopped.
    pub fn run(&mut self, block: &mut SearchBlock, context: &mut Context) -> Limited<bool> {
        while let Some(&event) = self.timeline.events.get(self.next.0) {
            let known = match event {
                Event::Fact(fact) => vec![fact],
                Event::Application(application) => {
                    self.compare(application, block, context)?;
                    Vec::new()
                }
                Event::Reduct { reduct, definition } => {
                    self.freshness.times.insert(reduct, self.timeline.times[&reduct]);
                    let (kept, rules) = context.pool.rewrites(reduct, definition);
                    let rules = context.pool.or(rules);
                    let is_kept = self.refutes(&[definition, rules], block, context)?;
                    if is_kept && self.unreduced.insert(kept) {
                        block.implied.push(kept);
                    }
                    vec![if is_kept { kept } else { definition }]
                }
            };
            self.find_pads(&mut context.pool, &mut context.meter)?;
            for fact in known {
                if !self.probe.add_fact(fact, context)? {
                    return Ok(true);
                }
            }
            self.next = (self.next.0 + 1, 0);
        }
        let (applications, pads) = (self.earlier.len(), self.rests.len());
        log::debug!(
            "{} of {applications} applications are fresh, and {pads} are pads",
            self.freshness.fresh.len() - pads
        );
        block.freshness = std::mem::take(&mut self.freshness);
        Ok(false)
    }

    /// Whether most collisions seem to be possible, as where a nonce is used again.
    pub fn is_futile(&self) -> bool {
        self.survivors > FEW_SURVIVORS + 2 * self.refutations
    }

    fn compare(&mut self, application: Atom, block: &SearchBlock, context: &mut Context) -> Limited<()> {
        while let Some(&other) = self.earlier.get(self.next.1).filter(|&&other| other != application) {
            context.meter.charge(4)?;
            let pool = &mut context.pool;
            if pool.may_merge(application, other) {
                let is_plain =
                    !block.classes.may_equal(application, other, pool) || !pool.may_unify(application, other);
                let collision = if is_plain { Prop::FALSE } else { pool.same(application, other) };
                if is_plain || self.refutes(&[collision], block, context)? {
                    self.freshness.apart.insert((application.max(other), application.min(other)));
                }
            }
            self.next.1 += 1;
        }
        if self.earlier.last() != Some(&application) {
            let is_apart = |&other: &Atom| self.freshness.are_apart(application, other, &context.pool);
            // The attacker may have composed an application of a public symbol at any time.
            if self.earlier.iter().all(is_apart) && !context.pool.is_public(application) {
                self.freshness.fresh.insert(application, self.timeline.times[&application]);
            }
            self.earlier.push(application);
        }
        Ok(())
    }

    fn refutes(
        &mut self,
        suppositions: &[Prop],
        block: &SearchBlock,
        context: &mut Context,
    ) -> Limited<bool> {
        let before = self.probe.checks;
        let premises = Premises { freshness: &self.freshness, is_hasty: true, ..block.premises(None) };
        let refute = |context: &mut Context| self.probe.refutes(suppositions, block, premises, context);
        let refutes = Meter::budgeted(context, COLLISION_EFFORT, refute)?;
        log::trace!(
            "suppose {}: {refutes:?} in {} checks",
            context.pool.trace(suppositions),
            self.probe.checks - before
        );
        *(if refutes == Some(true) { &mut self.refutations } else { &mut self.survivors }) += 1;
        Ok(refutes == Some(true))
    }

    fn find_pads(&mut self, pool: &mut Pool, meter: &mut Meter) -> Limited<()> {
        meter.charge(4 * self.outputs.len())?;
        let mut place = 0;
        while let Some(&output) = self.outputs.get(place) {
            match self.pad_of(output, pool) {
                Some((application, rest)) => {
                    self.rests.insert(application, rest);
                    let (Freshness { pads, fresh, .. }, name) =
                        (&mut self.freshness, pool.fresh(Kind::Parameter));
                    pads.push(Pad { output, application, name });
                    // A value that holds this pad holds the names in the rest of its output too.
                    let time = self.timeline.times[&application];
                    for pad in pads {
                        fresh.entry(pad.name).and_modify(|its| *its = time.min(*its)).or_insert(time);
                    }
                    self.outputs.remove(place);
                    place = 0;
                }
                None => place += 1,
            }
        }
        Ok(())
    }

    /// The latest atom of the output, if it is a pad, and the latest time of the others. An earlier pad stands for the
    /// rest of its own output, so each pad's rest is earlier than it.
    fn pad_of(&self, output: Sum, pool: &mut Pool) -> Option<(Atom, usize)> {
        atoms(&pool[output]).rev().try_for_each(|atom| self.timeline.times.get(&atom).map(drop))?;
        let mut parts = Vec::new();
        for (index, factor) in pool[output].clone().entries() {
            let application = self.timeline.applications.get(&Atom(*index)).copied();
            let kept = application.filter(|&it| self.unreduced.contains(&pool.same(Atom(*index), it)));
            let atom = kept.unwrap_or(Atom(*index));
            let time = self.rests.get(&atom).copied().unwrap_or(self.timeline.times[&atom]);
            parts.push((
                time,
                factor.is_one()
                    && self.freshness.fresh.contains_key(&atom)
                    && !self.rests.contains_key(&atom),
                atom,
            ));
        }
        parts.sort_unstable();
        let (time, may_pad, application) = parts.pop()?;
        let rest = parts.last()?.0;
        (may_pad && rest < time).then_some((application, rest))
    }
}
