//! The literals that hold, with their equations solved, and the steps that are derived from them.
//!
//! An *atom* here is a constant, a witness or a normal application. Any other atom of the pool is *flexible*. A
//! flexible one with the coefficient 1 is bound to the rest of its equation, and two atoms that must cancel are merged.
//! Each equation remembers where it came from, and becomes a step only if a lemma needs it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexMap;

use super::axioms::Prover;
use super::logic::{Formula, Lit, Logic, as_set};
use super::record::{Justification, StepId, Word};
use crate::algebra::{Accumulator, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Inference, Pool, Sum, atoms};

/// The number of an equation.
pub(super) type Row = usize;

#[derive(Clone)]
enum Origin {
    Stated(Lit),
    /// The factor times this equation is that one, after the bindings.
    Linear(Row, Poly, Vec<(Row, Atom)>),
    /// The equation merges the applications.
    Injectivity(Row, Atom, Atom),
    Congruence(Atom, Atom, Vec<(Row, Atom)>),
}

/// The hypotheses of a step that is being made.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub literals: Vec<Lit>,
    bindings: Vec<(Row, Atom)>,
}

impl Draft {
    pub fn of(literals: impl IntoIterator<Item = Lit>) -> Draft {
        Draft { literals: literals.into_iter().collect(), bindings: Vec::new() }
    }

    pub fn include(&mut self, other: &Draft) {
        self.literals.extend(&other.literals);
        self.bindings.extend(&other.bindings);
    }
}

pub(super) struct Branch<'a, 'b> {
    pub prover: &'a mut Prover<'b>,
    /// Those that hold and are about terms.
    pub literals: &'a [Lit],
    /// The applications that matter here, in rising order.
    pub applications: Vec<Atom>,
    /// The equations that bind nothing.
    pub unsolved: Vec<Row>,
    rows: Vec<(Vector, Origin)>,
    /// For each bound atom its equation, and the number of bindings when that last held no other bound atom.
    bindings: HashMap<Atom, (Row, usize)>,
    queue: Vec<Row>,
    /// The merges of commutative applications.
    pub commuted: Vec<(Row, Atom, Atom)>,
    /// For some literals, a step with their negation. Each comes after its premises.
    derived: IndexMap<Lit, StepId, DefaultHashBuilder>,
}

impl AsMut<Meter> for Branch<'_, '_> {
    fn as_mut(&mut self) -> &mut Meter {
        self.meter()
    }
}

impl<'a, 'b> Branch<'a, 'b> {
    pub fn new(prover: &'a mut Prover<'b>, literals: &'a [Lit]) -> Limited<Self> {
        let matters =
            |atom: &Atom| prover.patterns.get(atom).is_none_or(|&applies| prover.nogoods.holds(applies));
        let applications = Vec::from_iter(prover.applications.iter().copied().filter(matters));
        prover.logic.context.meter.charge(100 + 4 * (literals.len() + prover.applications.len()))?;
        let (unsolved, rows, bindings, queue, commuted, derived) = Default::default();
        let mut this =
            Branch { prover, literals, applications, unsolved, rows, bindings, queue, commuted, derived };
        for &literal in literals.iter().rev().filter(|literal| literal.is_positive()) {
            if let Formula::Zero(sum) = *this.formula(literal) {
                this.enqueue(this.pool()[sum].clone(), Origin::Stated(literal));
            }
        }
        this.solve()?;
        let (mut compared, mut congruent_at) = (HashSet::new(), 0);
        while std::mem::replace(&mut congruent_at, this.bindings.len()) < this.bindings.len() {
            this.close_under_congruence(&mut compared)?;
        }
        Ok(this)
    }

    pub fn pool(&self) -> &Pool {
        &self.prover.logic.context.pool
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.prover.logic.context.meter
    }

    pub fn logic(&mut self) -> &mut Logic<'b> {
        &mut self.prover.logic
    }

    pub fn lone(&mut self, atom: Atom) -> Sum {
        self.logic().context.pool.lone(atom)
    }

    pub fn formula(&self, literal: Lit) -> &Formula {
        self.prover.logic.formula(literal)
    }

    pub fn holds(&self, literal: Lit) -> bool {
        self.prover.nogoods.holds(literal)
    }

    pub fn row(&self, row: Row) -> &Vector {
        &self.rows[row].0
    }

    pub fn is_bound(&self, atom: Atom) -> bool {
        self.bindings.contains_key(&atom)
    }

    /// Whether it is a constant or a normal application.
    pub fn has_shape(&mut self, atom: Atom) -> bool {
        !self.pool().is_unknown(atom) && {
            let normal = self.logic().normal(atom);
            self.holds(normal)
        }
    }

    pub fn is_atom(&mut self, atom: Atom) -> bool {
        self.has_shape(atom) || self.prover.logic.is_witness(atom)
    }

    /// Whether it takes a hypothesis to tell two different atoms apart.
    pub fn may_equal(&self, a: Atom, b: Atom) -> bool {
        self.pool().is_unknown(a) || self.pool().is_unknown(b) || self.pool().may_merge(a, b)
    }

    /// An atom without a time comes after those with one, and the newer after the older.
    fn time(&self, atom: Atom) -> (usize, Atom) {
        (self.prover.times.get(&atom).copied().unwrap_or(usize::MAX), atom)
    }

    pub fn latest(&self, atoms: impl Iterator<Item = Atom>) -> Option<Atom> {
        atoms.max_by_key(|&atom| self.time(atom))
    }

    /// The equation of a bound atom. It holds no other one.
    pub fn binding(&mut self, atom: Atom) -> Limited<Row> {
        self.rewrite(&Vector::unit(atom.0), &mut Draft::default())?;
        Ok(self.bindings[&atom].0)
    }

    /// All that are left after solving, each with the atom that it binds. The earliest come first.
    pub fn equations(&mut self) -> Limited<Vec<(Option<Atom>, Row)>> {
        let mut bound = Vec::from_iter(self.bindings.keys().copied());
        bound.sort_unstable_by_key(|&atom| self.time(atom));
        let mut all = Vec::from_iter(self.unsolved.iter().map(|&row| (None, row)));
        for atom in bound {
            all.push((Some(atom), self.binding(atom)?));
        }
        Ok(all)
    }

    /// The vector after the bindings, which the draft takes in.
    pub fn rewrite(&mut self, vector: &Vector, draft: &mut Draft) -> Limited<Vector> {
        let mut pending = self.stale(vector, None);
        while let Some(&atom) = pending.last() {
            let ((row, fresh_at), waiting) = (self.bindings[&atom], pending.len());
            if fresh_at < self.bindings.len() {
                pending.extend(self.stale(self.row(row), Some(atom)));
                if pending.len() > waiting {
                    continue;
                }
                let mut used = Vec::new();
                let rewritten = self.substitute(&self.row(row).clone(), Some(atom), &mut used)?;
                let row = if used.is_empty() {
                    row
                } else {
                    self.push(rewritten, Origin::Linear(row, Poly::one(), used))
                };
                self.bindings.insert(atom, (row, self.bindings.len()));
            }
            pending.pop();
        }
        self.substitute(vector, None, &mut draft.bindings)
    }

    pub fn rewrite_term(&mut self, sum: Sum, draft: &mut Draft) -> Limited<Vector> {
        self.rewrite(&self.pool()[sum].clone(), draft)
    }

    pub fn resolve(&mut self, sum: Sum) -> Limited<Vector> {
        self.rewrite_term(sum, &mut Draft::default())
    }

    /// The atom that a vector is, if it is just one.
    pub fn only_atom(&mut self, vector: &Vector) -> Option<Atom> {
        match vector.entries() {
            [(index, factor)] if factor.is_one() && self.is_atom(Atom(*index)) => Some(Atom(*index)),
            _ => None,
        }
    }

    /// Supposes that each atom in a rewritten vector differs from the given one, unless it is that one.
    pub fn keep_apart(&mut self, atom: Atom, vector: &Vector, draft: &mut Draft) -> Limited<()> {
        draft.literals.push(self.logic().normal(atom));
        for other in atoms(vector).filter(|&other| other != atom) {
            if self.is_atom(other) {
                draft.literals.push(self.logic().normal(other));
                draft.literals.extend(self.may_equal(atom, other).then(|| !self.logic().merge(atom, other)));
            }
        }
        self.meter().charge(10 * vector.entries().len())
    }

    /// The literal of an equation, with the steps that derive it.
    pub fn state(&mut self, row: Row) -> Lit {
        let (mut needed, mut pending) = (BTreeSet::new(), vec![row]);
        while let Some(row) = pending.pop() {
            match &self.rows[row].1 {
                Origin::Stated(_) => {}
                _ if !needed.insert(row) => {}
                Origin::Linear(from, _, bindings) => {
                    pending.extend(bindings.iter().map(|it| it.0).chain([*from]))
                }
                Origin::Injectivity(merge, ..) => pending.push(*merge),
                Origin::Congruence(_, _, bindings) => pending.extend(bindings.iter().map(|it| it.0)),
            }
        }
        needed.into_iter().for_each(|row| self.derive_row(row));
        let Origin::Stated(literal) = self.rows[row].1 else { unreachable!("it has just been stated") };
        literal
    }

    /// The equations that it comes from must have been stated.
    fn derive_row(&mut self, row: Row) {
        let (vector, origin) = self.rows[row].clone();
        let sum = self.logic().context.pool.sum(vector);
        let literal = self.logic().zero(sum);
        match origin {
            Origin::Stated(_) => {}
            Origin::Linear(from, factor, bindings) => {
                let from = self.state(from);
                let witness = vec![Word::Literal(!literal).times(&factor), Word::Literal(from)];
                self.derive(literal, Inference::Linear, Draft { literals: vec![from], bindings }, witness);
            }
            Origin::Injectivity(merge, a, b) => {
                let draft = Draft::of([self.state(merge), self.logic().normal(a), self.logic().normal(b)]);
                self.derive(literal, Inference::Injectivity, draft, vec![Word::Atom(a), Word::Atom(b)]);
            }
            Origin::Congruence(a, b, bindings) => {
                let draft = Draft { literals: Vec::new(), bindings };
                self.derive(literal, Inference::Congruence, draft, vec![Word::Atom(a), Word::Atom(b)]);
            }
        }
        self.rows[row].1 = Origin::Stated(literal);
    }

    /// Whether the literal holds or has been derived.
    pub fn knows(&self, literal: Lit) -> bool {
        self.holds(literal)
            || self.derived.contains_key(&literal)
            || self.prover.settled.contains_key(&literal)
    }

    /// Notes that the draft implies the literal.
    pub fn derive(&mut self, literal: Lit, inference: Inference, mut draft: Draft, witness: Vec<Word>) {
        draft.literals.push(!literal);
        // Stating the bindings may derive the literal in another way.
        let step = (!self.knows(literal)).then(|| self.step(inference, draft, witness));
        if let Some(step) = step.filter(|_| !self.knows(literal))
            && !self.prover.settle(literal, step)
        {
            self.derived.insert(literal, step);
        }
    }

    fn step(&mut self, inference: Inference, draft: Draft, witness: Vec<Word>) -> StepId {
        self.meter().book(20 + 10 * (draft.literals.len() + draft.bindings.len()) as u64);
        let bindings =
            Vec::from_iter(as_set(draft.bindings).into_iter().map(|(row, atom)| (self.state(row), atom)));
        let nogood =
            Vec::from_iter(draft.literals.into_iter().chain(bindings.iter().map(|binding| binding.0)));
        self.prover.nogoods.record.add(nogood, Justification { inference, bindings, witness })
    }

    /// The nogood of a contradictory draft, with each derived literal replaced by what it rests on.
    pub fn lemma(&mut self, inference: Inference, draft: Draft, witness: Vec<Word>) -> StepId {
        log::trace!("{inference}");
        let last = self.step(inference, draft, witness);
        self.flattened(last)
    }

    /// The lemma that forces a literal which has been derived.
    pub fn conclude(&mut self, literal: Lit) -> Option<StepId> {
        let derived = self.derived.get(&literal).copied();
        derived.map(|step| self.flattened(step)).or_else(|| self.prover.settled.get(&literal).copied())
    }

    fn flattened(&mut self, last: StepId) -> StepId {
        let record = &mut self.prover.nogoods.record;
        let (mut pending, mut used, mut nogood) = (record.nogood(last).to_vec(), BTreeSet::new(), Vec::new());
        let mut units = Vec::new();
        while let Some(literal) = pending.pop() {
            match self.derived.get_full(&literal) {
                Some((place, _, &step)) if used.insert(place) => {
                    pending.extend(record.nogood(step).iter().filter(|&&other| other != !literal));
                }
                Some(_) => {}
                None => match self.prover.settled.get(&literal) {
                    Some(&unit) => units.push(unit),
                    None => nogood.push(literal),
                },
            }
        }
        let hints = used.into_iter().map(|place| self.derived[place]).chain([last]);
        record.propagation(nogood, as_set(units).into_iter().chain(hints))
    }

    fn push(&mut self, vector: Vector, origin: Origin) -> Row {
        self.rows.push((vector, origin));
        self.rows.len() - 1
    }

    fn enqueue(&mut self, vector: Vector, origin: Origin) {
        let row = self.push(vector, origin);
        self.queue.push(row);
    }

    /// The bound atoms of a vector whose equations may hold other bound atoms.
    fn stale(&self, vector: &Vector, but: Option<Atom>) -> Vec<Atom> {
        let is_stale =
            |atom: &Atom| self.bindings.get(atom).is_some_and(|binding| binding.1 < self.bindings.len());
        atoms(vector).filter(|&atom| Some(atom) != but).filter(is_stale).collect()
    }

    fn substitute(
        &mut self,
        vector: &Vector,
        but: Option<Atom>,
        used: &mut Vec<(Row, Atom)>,
    ) -> Limited<Vector> {
        let (meter, mut sum, before) =
            (&mut self.prover.logic.context.meter, Accumulator::default(), used.len());
        meter.charge(4 + vector.cost())?;
        for (index, factor) in vector.entries().iter().filter(|entry| Some(Atom(entry.0)) != but) {
            if let Some(&(row, _)) = self.bindings.get(&Atom(*index)) {
                sum.add_scaled(factor, &self.rows[row].0, meter)?;
                used.push((row, Atom(*index)));
            }
        }
        if used.len() == before { Ok(vector.clone()) } else { sum.finish(meter)?.plus(vector, meter) }
    }

    fn solve(&mut self) -> Limited<()> {
        loop {
            while let Some(row) = self.queue.pop() {
                self.solve_row(row)?;
            }
            let is_stale =
                |row: &mut Row| atoms(&self.rows[*row].0).any(|atom| self.bindings.contains_key(&atom));
            self.queue.extend(self.unsolved.extract_if(.., is_stale));
            if self.queue.is_empty() {
                return Ok(());
            }
        }
    }

    fn solve_row(&mut self, mut row: Row) -> Limited<()> {
        let mut draft = Draft::default();
        let vector = self.rewrite(&self.row(row).clone(), &mut draft)?;
        if vector.is_zero() {
            return Ok(());
        }
        let factor = vector.content(self.meter())?;
        let vector = if factor.is_one() {
            vector
        } else {
            vector.divided(&factor, self.meter())?.expect("the content divides")
        };
        if !draft.bindings.is_empty() || !factor.is_one() {
            row = self.push(vector.clone(), Origin::Linear(row, factor, draft.bindings));
        }
        let units = Vec::from_iter(
            vector.entries().iter().filter(|entry| entry.1.is_one()).map(|entry| Atom(entry.0)),
        );
        let flexible = Vec::from_iter(units.iter().copied().filter(|&atom| !self.is_atom(atom)));
        match (self.latest(flexible.into_iter()), &units[..]) {
            (Some(flexible), _) => drop(self.bindings.insert(flexible, (row, 0))),
            (None, &[a, b]) if vector.entries().len() == 2 && self.may_equal(a, b) => {
                self.merge(row, a, b)?
            }
            _ => self.unsolved.push(row),
        }
        Ok(())
    }

    /// The atom that says the most is kept, and else the older one.
    fn merge(&mut self, row: Row, a: Atom, b: Atom) -> Limited<()> {
        let detail = |atom: Atom| {
            (self.pool().is_ground_atom(atom), !self.pool().is_unknown(atom), Reverse(self.time(atom)))
        };
        self.bindings.insert(if detail(b) > detail(a) { a } else { b }, (row, 0));
        if self.pool().symbol(a).is_none() || self.pool().symbol(b).is_none() {
            return Ok(());
        } else if self.pool().commutes(a) {
            self.commuted.push((row, a, b));
            return Ok(());
        }
        for (ours, theirs) in
            Vec::from_iter(self.pool().argument_pairs(a, b, false).filter(|pair| pair.0 != pair.1))
        {
            let context = &mut *self.prover.logic.context;
            let difference = context.pool[ours].plus(&context.pool[theirs], &mut context.meter)?;
            self.enqueue(difference, Origin::Injectivity(row, a, b));
        }
        Ok(())
    }

    fn close_under_congruence(&mut self, compared: &mut HashSet<(Atom, Atom)>) -> Limited<()> {
        let mut first_with = HashMap::new();
        for atom in self.applications.clone() {
            let mut key = (self.pool().head(atom), self.arguments(atom, &mut Draft::default())?);
            if self.pool().commutes(atom) && !first_with.contains_key(&key) {
                key.1.reverse();
            }
            let first = *first_with.entry(key).or_insert(atom);
            if first != atom && compared.insert((first, atom)) {
                let mut draft = Draft::default();
                self.arguments(first, &mut draft)?;
                self.arguments(atom, &mut draft)?;
                let difference = Vector::from_iter([(first.0, Poly::one()), (atom.0, Poly::one())]);
                self.enqueue(difference, Origin::Congruence(first, atom, draft.bindings));
                self.solve()?;
            }
        }
        Ok(())
    }

    fn arguments(&mut self, application: Atom, draft: &mut Draft) -> Limited<Vec<Vector>> {
        self.meter().charge(20)?;
        self.pool()
            .arguments(application)
            .to_vec()
            .into_iter()
            .map(|it| self.rewrite_term(it, draft))
            .collect()
    }
}
