//! The solved form: all that the equations force, with no choice.
//!
//! Applications are opaque atoms here, so solving for an unknown needs no occurs check. An unknown
//! with the coefficient 1 is bound to the rest of its equation. Two applications that can only
//! cancel each other are merged, by binding one to the other, and their arguments are equated. An atomic
//! unknown is merged in the same way, with any atom whose sort fits.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::bindings::Bindings;
use super::context::Context;
use super::lemma::Lemma;
use super::reasons::{Reasons, Why};
use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, Pool, Prop, atoms};

/// A vector that is 0, and why.
pub(crate) type Equation = (Vector, Why);

#[derive(Clone, Default)]
pub(crate) struct SolvedForm {
    /// The equations that are left, resolved.
    pub equations: Vec<Equation>,
    /// The unknown terms in the literals, at any depth, in rising order.
    pub unknowns: Vec<Atom>,
    /// The applications and the atomic unknowns, likewise.
    pub applications: Vec<Atom>,
    /// Merged applications of a commutative symbol, whose arguments are equal in an order yet to be chosen.
    commuted: Vec<(Atom, Atom, Why)>,
    pub(super) reasons: Reasons,
    bindings: Bindings,
    /// Equations yet to be looked at; the next is last.
    queue: Vec<Equation>,
}

/// The reason of a contradiction, if one was found.
type Conflict = Option<Why>;

impl SolvedForm {
    /// Solves the equations among the literals, or gives some that are contradictory.
    pub fn new(context: &mut Context, literals: &[Prop]) -> Limited<Result<SolvedForm, Vec<Prop>>> {
        SolvedForm::default().extended(literals, context)
    }

    /// Like [`SolvedForm::new`], for more literals.
    pub fn extended(
        self,
        literals: &[Prop],
        context: &mut Context,
    ) -> Limited<Result<SolvedForm, Vec<Prop>>> {
        let mut solved = self;
        solved.take_in(
            literals.iter().flat_map(|&literal| context.pool.mentions(literal)),
            &context.pool,
            &mut context.meter,
        )?;
        let Context { pool, meter, tuning, .. } = context;
        let mut uses = HashMap::<Atom, usize>::new();
        for &literal in literals.iter().rev() {
            if let Some(sum) = pool.equation(literal) {
                meter.charge(4 * pool[sum].cost())?;
                atoms(&pool[sum])
                    .filter(|&atom| pool.is_unknown(atom))
                    .for_each(|atom| *uses.entry(atom).or_default() += 1);
                solved.queue.push((pool[sum].clone(), solved.reasons.given(literal)));
            }
        }
        let uses = (!tuning.skip_substitution).then_some(&uses);
        // The number of bindings when the applications were last compared.
        let mut congruent_at = solved.bindings.len();
        loop {
            if let Some(reason) = solved.drain_queue(uses, pool, meter)? {
                return Ok(Err(reason));
            }
            if tuning.skip_congruence || congruent_at == solved.bindings.len() {
                return Ok(Ok(solved));
            }
            solved.close_under_congruence(pool, meter)?;
            congruent_at = solved.bindings.len();
            if pool.has_rules() {
                let implied = solved.equations_of_reducts(pool, meter)?;
                solved.queue.extend(implied);
            }
        }
    }

    /// Adds equations that are mere suppositions, or gives the reason why they cannot hold. They
    /// merge no applications by congruence: a lemma about such a merge would rest on them.
    pub(super) fn suppose(
        &mut self,
        equations: Vec<Equation>,
        context: &mut Context,
    ) -> Limited<Option<Vec<Prop>>> {
        self.queue.extend(equations.into_iter().rev());
        self.drain_queue(Some(&HashMap::new()), &context.pool, &mut context.meter)
    }

    fn drain_queue(
        &mut self,
        uses: Option<&HashMap<Atom, usize>>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Option<Vec<Prop>>> {
        loop {
            while let Some((vector, why)) = self.queue.pop() {
                if let Some(why) = self.equate(&vector, why, uses, pool, meter)? {
                    return Ok(Some(self.reasons.literals([why])));
                }
            }
            if !self.requeue_stale(meter)? {
                return Ok(None);
            }
        }
    }

    /// Adds atoms, and those inside them, to the unknowns and the applications.
    pub fn take_in(
        &mut self,
        atoms: impl Iterator<Item = Atom>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<()> {
        let is_new = |atom: &Atom| {
            self.applications.binary_search(atom).is_err() && self.unknowns.binary_search(atom).is_err()
        };
        let mut atoms = atoms.filter(is_new).peekable();
        if atoms.peek().is_none() {
            return Ok(());
        }
        let atoms = pool.atoms_behind(atoms, meter)?;
        self.applications.extend(atoms.iter().filter(|&&atom| pool.is_mergeable(atom)));
        self.unknowns.extend(atoms.iter().filter(|&&atom| pool.is_unknown(atom) && !pool.is_boolean(atom)));
        for atoms in [&mut self.applications, &mut self.unknowns] {
            atoms.sort();
            atoms.dedup();
        }
        Ok(())
    }

    /// For each merge of commutative applications that the literals leave open, the choice of an order.
    pub fn open_orders(&mut self, literals: &[Prop], context: &mut Context) -> Limited<Vec<Lemma>> {
        let (Context { pool, meter, .. }, mut lemmas) = (context, Vec::new());
        'merges: for (a, b, why) in self.commuted.clone() {
            let mut options = Vec::new();
            for place in 0..2 {
                meter.charge(literals.len() / 8)?;
                let difference = pool.add(pool.arguments(a)[0], pool.arguments(b)[place], meter)?;
                options.push(pool.zero(difference));
                if self.resolve(&pool[difference], meter)?.0.is_zero() || literals.contains(&options[place]) {
                    continue 'merges;
                }
            }
            lemmas.push(Lemma::new(Inference::Injectivity, self.reasons.literals([why]), options));
        }
        Ok(lemmas)
    }

    /// If it makes each disequality of one of the disjunctions false, the lemmas that say so. A search would find them
    /// one by one.
    pub(super) fn refuted_difference(
        &mut self,
        differences: &[Prop],
        Context { pool, meter, .. }: &mut Context,
    ) -> Limited<Option<Vec<Lemma>>> {
        'differences: for &difference in differences {
            let mut implied = Vec::new();
            for equation in pool.disjuncts(difference).into_iter().flatten().map(|option| !option) {
                let sum = pool.equation(equation).expect("each option is a disequality");
                match self.resolve(&pool[sum], meter)? {
                    (rest, why) if rest.is_zero() => implied.push((why, equation)),
                    _ => continue 'differences,
                }
            }
            let lemma =
                |(why, equation)| Lemma::new(Inference::Linear, self.reasons.literals([why]), vec![equation]);
            return Ok(Some(implied.into_iter().map(lemma).collect()));
        }
        Ok(None)
    }

    /// Takes an application to equal a representative, without looking at their arguments.
    pub(crate) fn suppose_equal(&mut self, application: Atom, representative: Atom, pool: &mut Pool) {
        let why = self.reasons.given(pool.same(application, representative));
        self.bind(application, Vector::unit(representative.0), why);
    }

    pub fn is_bound(&self, atom: Atom) -> bool {
        self.bindings.is_bound(atom)
    }

    /// Rewrites a vector into unbound unknowns, constants and representative applications.
    pub fn resolve(&mut self, vector: &Vector, meter: &mut Meter) -> Limited<(Vector, Why)> {
        self.bindings.resolve(vector, &mut self.reasons, meter)
    }

    /// The representative of a constant or an application.
    pub fn representative(&mut self, atom: Atom, meter: &mut Meter) -> Limited<(Atom, Why)> {
        if !self.is_bound(atom) {
            return Ok((atom, Why::default()));
        }
        let (vector, why) = self.resolve(&Vector::unit(atom.0), meter)?;
        Ok((atoms(&vector).next().unwrap_or(atom), why))
    }

    pub fn bind(&mut self, atom: Atom, value: Vector, why: Why) {
        self.bindings.bind(atom, value, why);
    }

    /// Queues the equations that hold a bound atom again. Says whether there were any.
    fn requeue_stale(&mut self, meter: &mut Meter) -> Limited<bool> {
        meter.charge(self.equations.iter().map(|equation| equation.0.entries().len()).sum())?;
        let is_stale =
            |equation: &mut (Vector, Why)| atoms(&equation.0).any(|atom| self.bindings.is_bound(atom));
        self.queue.extend(self.equations.extract_if(.., is_stale));
        Ok(!self.queue.is_empty())
    }

    /// Solves for the unknown that the fewest equations use, which causes the least fill. One of a high
    /// sort, and one that is no reduct, is the likelier to be content with its value, and goes first.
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
        match uses.and_then(|uses| {
            units
                .map(|entry| Atom(entry.0))
                .min_by_key(|&atom| (pool.is_reduct(atom), pool.sort(atom), uses.get(&atom)))
        }) {
            Some(pivot) => {
                vector.remove(pivot.0);
                self.bind(pivot, vector, why);
            }
            None => self.equations.push((vector, why)),
        }
        Ok(None)
    }

    /// In a sum without unknowns, only applications of one symbol can cancel each other, unless an
    /// atomic unknown is among them.
    fn cancel(&mut self, vector: Vector, why: Why, pool: &Pool, meter: &mut Meter) -> Limited<Conflict> {
        let is_by_symbol = !atoms(&vector).any(|atom| pool.is_atomic(atom));
        let symbol = |entry: &&(u32, Poly)| is_by_symbol.then(|| pool.head(Atom(entry.0)));
        let mut entries: SmallVec<[&(u32, Poly); 8]> = vector.entries().iter().collect();
        entries.sort_by_key(symbol);
        for group in entries.chunk_by(|a, b| symbol(a) == symbol(b)) {
            let mut total = Poly::default();
            group.iter().try_for_each(|entry| total.add(&entry.1, meter))?;
            // Ground applications differ, so each needs a partner of its own that is not ground.
            let ground = group.iter().filter(|entry| pool.is_ground_atom(Atom(entry.0))).count();
            match group {
                _ if !total.is_zero() || 2 * ground > group.len() => return Ok(Some(why)),
                [a, b] if !pool.may_merge(Atom(a.0), Atom(b.0)) => return Ok(Some(why)),
                [a, b] => self.merge(Atom(a.0), Atom(b.0), why, pool, meter)?,
                _ => self.equations.push((group.iter().map(|&entry| entry.clone()).collect(), why)),
            }
        }
        Ok(None)
    }

    fn merge(&mut self, a: Atom, b: Atom, why: Why, pool: &Pool, meter: &mut Meter) -> Limited<()> {
        let pairs = pool.arguments(a).iter().zip(pool.arguments(b)).filter(|pair| pair.0 != pair.1);
        if pool.commutes(a) && pool.commutes(b) {
            // In either order the four arguments add up to 0, so that one equation gives the other.
            let mut total = Vector::default();
            for &argument in pool.arguments(a).iter().chain(pool.arguments(b)) {
                total.add_scaled(&Poly::one(), &pool[argument], meter)?;
            }
            self.queue.push((total, why));
            self.commuted.push((a, b, why));
        } else {
            for (&left, &right) in pairs {
                self.queue.push((pool[left].plus(&pool[right], meter)?, why));
            }
        }
        // The representative that says the most shows at once which further merges are impossible.
        let detail = |atom: Atom| (pool.is_ground_atom(atom), !pool.is_atomic(atom), pool.sort(atom));
        let (kept, merged) = if detail(b) > detail(a) { (b, a) } else { (a, b) };
        self.bind(merged, Vector::unit(kept.0), why);
        Ok(())
    }
}
