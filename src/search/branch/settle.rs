//! Does what the equations force, with no choice.
//!
//! Applications are opaque atoms here, so solving for an unknown needs no occurs check. An unknown
//! with the coefficient 1 is bound to the rest of its equation. Two applications that can only
//! cancel each other are merged, by binding one to the other, and their arguments are equated.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::reasons::{Reasons, Why};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::search::Context;
use crate::term::{Atom, Pool, Prop, atoms};

#[derive(Clone)]
struct Binding {
    value: Vector,
    why: Why,
    /// The number of bindings when the value last held no bound atom.
    fresh_at: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Settled {
    /// The equations that are left, resolved. Each says that its vector is 0.
    pub equations: Vec<(Vector, Why)>,
    /// The unknown terms and the applications in the literals, at any depth, in rising order.
    pub unknowns: Vec<Atom>,
    pub applications: Vec<Atom>,
    pub(super) reasons: Reasons,
    bindings: HashMap<Atom, Binding>,
    /// Equations yet to be looked at; the next is last.
    queue: Vec<(Vector, Why)>,
}

/// The reason of a contradiction, if one was found.
type Conflict = Option<Why>;

impl Settled {
    /// Settles the equations among the literals, or gives some that are contradictory.
    pub fn new(context: &mut Context, literals: &[Prop]) -> Limited<Result<Settled, Vec<Prop>>> {
        Settled::default().extended(literals, context)
    }

    /// Like [`Settled::new`], for more literals.
    pub(super) fn extended(
        self,
        literals: &[Prop],
        context: &mut Context,
    ) -> Limited<Result<Settled, Vec<Prop>>> {
        let mut settled = self;
        settled.take_in_atoms(literals, context)?;
        let Context { pool, meter, tuning, .. } = context;
        let mut uses = HashMap::<Atom, usize>::new();
        for &literal in literals.iter().rev() {
            if let Some(sum) = pool.equation(literal) {
                meter.charge(4 * pool[sum].cost())?;
                atoms(&pool[sum])
                    .filter(|&atom| pool.is_unknown(atom))
                    .for_each(|atom| *uses.entry(atom).or_default() += 1);
                settled.queue.push((pool[sum].clone(), settled.reasons.given(literal)));
            }
        }
        let uses = (!tuning.skip_substitution).then_some(&uses);
        // The number of bindings when the applications were last compared.
        let mut congruent_at = settled.bindings.len();
        loop {
            while let Some((vector, why)) = settled.queue.pop() {
                if let Some(why) = settled.equate(&vector, why, uses, pool, meter)? {
                    return Ok(Err(settled.reasons.literals([why])));
                }
            }
            if settled.requeue_stale(meter)? {
                continue;
            }
            if tuning.skip_congruence || congruent_at == settled.bindings.len() {
                return Ok(Ok(settled));
            }
            settled.close_under_congruence(pool, meter)?;
            congruent_at = settled.bindings.len();
        }
    }

    fn take_in_atoms(&mut self, literals: &[Prop], context: &mut Context) -> Limited<()> {
        let Context { pool, meter, .. } = context;
        let atoms = pool.atoms_below(literals.iter().flat_map(|&literal| pool.mentions(literal)), meter)?;
        self.applications.extend(atoms.iter().filter(|&&atom| pool.symbol(atom).is_some()));
        self.unknowns.extend(atoms.iter().filter(|&&atom| pool.is_unknown(atom) && !pool.is_boolean(atom)));
        for atoms in [&mut self.applications, &mut self.unknowns] {
            atoms.sort();
            atoms.dedup();
        }
        Ok(())
    }

    /// Takes an application to equal a representative, without looking at their arguments.
    pub(in crate::search) fn suppose_equal(
        &mut self,
        application: Atom,
        representative: Atom,
        pool: &mut Pool,
    ) {
        let why = self.reasons.given(pool.same(application, representative));
        self.bind(application, Vector::unit(representative.0), why);
    }

    pub fn is_bound(&self, atom: Atom) -> bool {
        self.bindings.contains_key(&atom)
    }

    /// Rewrites a vector into unbound unknowns, constants and representative applications.
    pub fn resolve(&mut self, vector: &Vector, meter: &mut Meter) -> Limited<(Vector, Why)> {
        let mut pending: SmallVec<[Atom; 8]> = self.stale(vector).collect();
        while let Some(&atom) = pending.last() {
            let (binding, waiting) = (&self.bindings[&atom], pending.len());
            if binding.fresh_at < self.bindings.len() {
                meter.charge(binding.value.entries().len())?;
                pending.extend(self.stale(&binding.value));
                if pending.len() > waiting {
                    continue;
                }
                let rewritten = substitute(&binding.value, &self.bindings, &mut self.reasons, meter)?;
                let fresh_at = self.bindings.len();
                self.bindings.entry(atom).and_modify(|binding| {
                    binding.fresh_at = fresh_at;
                    if let Some((value, why)) = rewritten {
                        (binding.value, binding.why) = (value, self.reasons.both(binding.why, why));
                    }
                });
            }
            pending.pop();
        }
        meter.charge(vector.cost())?;
        let rewritten = substitute(vector, &self.bindings, &mut self.reasons, meter)?;
        Ok(rewritten.unwrap_or_else(|| (vector.clone(), Why::default())))
    }

    /// The representative of a constant or an application.
    pub fn representative(&mut self, atom: Atom, meter: &mut Meter) -> Limited<(Atom, Why)> {
        if !self.is_bound(atom) {
            return Ok((atom, Why::default()));
        }
        let (vector, why) = self.resolve(&Vector::unit(atom.0), meter)?;
        Ok((atoms(&vector).next().unwrap_or(atom), why))
    }

    pub(super) fn bind(&mut self, atom: Atom, value: Vector, why: Why) {
        self.bindings.insert(atom, Binding { value, why, fresh_at: 0 });
    }

    /// The bound atoms of a vector whose values may hold bound atoms.
    fn stale(&self, vector: &Vector) -> impl Iterator<Item = Atom> {
        atoms(vector).filter(|atom| {
            self.bindings.get(atom).is_some_and(|binding| binding.fresh_at < self.bindings.len())
        })
    }

    /// Queues the equations that hold a bound atom again. Says whether there were any.
    fn requeue_stale(&mut self, meter: &mut Meter) -> Limited<bool> {
        meter.charge(self.equations.iter().map(|equation| equation.0.entries().len()).sum())?;
        let is_stale =
            |equation: &mut (Vector, Why)| atoms(&equation.0).any(|atom| self.bindings.contains_key(&atom));
        self.queue.extend(self.equations.extract_if(.., is_stale));
        Ok(!self.queue.is_empty())
    }

    /// Solves for the unknown that the fewest equations use, which causes the least fill.
    fn equate(
        &mut self,
        vector: &Vector,
        given: Why,
        uses: Option<&HashMap<Atom, usize>>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Conflict> {
        let (vector, resolved) = self.resolve(vector, meter)?;
        let (mut vector, why) = (vector.without_plain_factor(), self.reasons.both(given, resolved));
        if !atoms(&vector).any(|atom| pool.is_unknown(atom)) {
            return self.cancel(vector, why, pool, meter);
        }
        let units =
            vector.entries().iter().rev().filter(|entry| entry.1.is_one() && pool.is_unknown(Atom(entry.0)));
        match uses.and_then(|uses| units.map(|entry| Atom(entry.0)).min_by_key(|atom| uses.get(atom))) {
            Some(pivot) => {
                vector.remove(pivot.0);
                self.bind(pivot, vector, why);
            }
            None => self.equations.push((vector, why)),
        }
        Ok(None)
    }

    /// In a sum without unknowns, only applications of one symbol can cancel each other.
    fn cancel(&mut self, vector: Vector, why: Why, pool: &Pool, meter: &mut Meter) -> Limited<Conflict> {
        let symbol = |entry: &&(u32, Poly)| pool.symbol(Atom(entry.0)).unwrap_or(Atom(entry.0));
        let mut entries: SmallVec<[&(u32, Poly); 8]> = vector.entries().iter().collect();
        entries.sort_by_key(symbol);
        for group in entries.chunk_by(|a, b| symbol(a) == symbol(b)) {
            let mut total = Poly::default();
            group.iter().try_for_each(|entry| total.add(&entry.1, meter))?;
            // Ground applications differ, so each needs a partner of its own that is not ground.
            let ground = group.iter().filter(|entry| pool.is_ground_atom(Atom(entry.0))).count();
            match group {
                _ if !total.is_zero() || 2 * ground > group.len() => return Ok(Some(why)),
                [a, b] => self.merge(Atom(a.0), Atom(b.0), why, pool, meter)?,
                _ => self.equations.push((group.iter().map(|&entry| entry.clone()).collect(), why)),
            }
        }
        Ok(None)
    }

    fn merge(&mut self, a: Atom, b: Atom, why: Why, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        for (&left, &right) in pool.arguments(a).iter().zip(pool.arguments(b)).filter(|pair| pair.0 != pair.1)
        {
            self.queue.push((pool[left].plus(&pool[right], meter)?, why));
        }
        // A ground representative shows at once which further merges are impossible.
        let (kept, merged) = if pool.is_ground_atom(b) { (b, a) } else { (a, b) };
        self.bind(merged, Vector::unit(kept.0), why);
        Ok(())
    }
}

/// Replaces the bound atoms by their values as they stand. Gives `None` if there are none.
fn substitute(
    vector: &Vector,
    bindings: &HashMap<Atom, Binding>,
    reasons: &mut Reasons,
    meter: &mut Meter,
) -> Limited<Option<(Vector, Why)>> {
    if !atoms(vector).any(|atom| bindings.contains_key(&atom)) {
        return Ok(None);
    }
    let (mut sum, mut why) = (Accumulator::default(), Why::default());
    for (index, factor) in vector.entries() {
        match bindings.get(&Atom(*index)) {
            Some(binding) => {
                sum.add_scaled(factor, &binding.value, meter)?;
                why = reasons.both(why, binding.why);
            }
            None => sum.add(*index, factor.clone()),
        }
    }
    Ok(Some((sum.finish(meter)?, why)))
}
