//! Finds linear forms that contradict the equations of a relaxation, and derives the contradiction.
//!
//! The equations are a linear system, with a column for each ray of each element. In echelon form, a form starts at a
//! row where the right side cannot be reduced, and takes in each later pivot whose column it would not be 0 on. If its
//! first row has a pivot, it is a form modulo that. The forms of the equations add up to one for each element, which is
//! 0 on the element's hull. Of several forms, that with the fewest options is taken.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::branch::Draft;
use super::components::Values;
use super::logic::{Form, FormId, Formula, Lit};
use super::record::{StepId, Word};
use super::relaxation::{Element, Expressed, Relaxation};
use crate::algebra::{Hermite, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, HomomorphismKind, Inference, Sum, atoms};

/// How many forms are compared for one system.
const MOST_FORMS: usize = 8;

/// An equation as it is known from one check to the next: its ray, and the literals of its elements.
pub(super) type Fingerprint = (Vector, Vec<Option<Lit>>);

/// A row of the system: an atom, the number of an equation, and over bits a power.
type Position = (Atom, usize, usize);

struct Contradiction {
    options: usize,
    /// By the numbers of their equations.
    forms: BTreeMap<usize, Form>,
}

impl Relaxation<'_, '_, '_> {
    pub fn fingerprints(&self) -> impl Iterator<Item = Fingerprint> + '_ {
        let sources =
            |it: &Expressed| it.elements.iter().map(|element| self.elements[element.0].source.ok()).collect();
        self.equations.iter().map(move |equation| (equation.ray.clone(), sources(equation)))
    }

    /// A lemma from one equation that is not `ignored`, or else from all of those together.
    pub fn separate(&mut self, ignored: &HashSet<Fingerprint>) -> Limited<Option<StepId>> {
        let numbers = Vec::from_iter(
            self.fingerprints().enumerate().filter(|it| !ignored.contains(&it.1)).map(|it| it.0),
        );
        let mut best: Option<Contradiction> = None;
        for &number in &numbers {
            if let Some(lemma) = self.parity(number)? {
                return Ok(Some(lemma));
            } else if !self.equations[number].ray.is_zero() {
                best = best.into_iter().chain(self.contradiction(&[number])?).min_by_key(|it| it.options);
            }
            if best.as_ref().is_some_and(|best| best.options == 0) {
                break;
            }
        }
        if best.is_none() && numbers.len() > 1 {
            best = self.contradiction(&numbers)?;
        }
        best.map(|best| self.lemma(best.forms)).transpose()
    }

    /// The lemma that an atom is absent from a target, if it is in the target's value and in no ray of its hull. The
    /// components then see what that asks of the flexible terms, as that h(x) + b can never lack b.
    pub fn absence(&mut self, values: &Values) -> Limited<Option<StepId>> {
        for element in 0..self.elements.len() {
            let Element { target, space: Some(space), .. } = self.elements[element] else { continue };
            let present = HashSet::<Atom>::from_iter(
                self.spaces[space].hull.ones().flat_map(|it| atoms(&self.rays[it])),
            );
            for atom in atoms(&self.branch.value(target, values)?).filter(|atom| !present.contains(atom)) {
                let absent = self.branch.logic().absent(target, atom);
                let &Formula::Vanishes(form, _) = self.branch.formula(absent) else { continue };
                if self.branch.has_shape(atom) && !self.branch.holds(absent) {
                    self.cite(form, element, false, &mut Draft::default())?;
                    return Ok(self.branch.conclude(absent));
                }
            }
        }
        Ok(None)
    }

    /// In an equation without spans, the applications of one symbol must cancel, whichever of them are equal.
    fn parity(&mut self, number: usize) -> Limited<Option<StepId>> {
        let (equation, mut totals) = (&self.equations[number], BTreeMap::<Atom, Poly>::new());
        if equation.elements.iter().any(|element| self.elements[element.0].space.is_some()) {
            return Ok(None);
        }
        for (index, factor) in equation.ray.entries() {
            totals
                .entry(self.branch.pool().head(Atom(*index)))
                .or_default()
                .add(factor, self.branch.meter())?;
        }
        let Some((symbol, _)) = totals.into_iter().find(|total| !total.1.is_zero()) else { return Ok(None) };
        let form =
            Form { modulus: Some(Poly::default()), weights: Vector::unit(symbol.0), is_by_symbol: true };
        self.lemma(BTreeMap::from([(number, form)])).map(Some)
    }

    /// The entries of a vector in an equation.
    fn entries(&self, vector: &Vector, equation: usize) -> Vec<(Position, Poly)> {
        match self.ring {
            HomomorphismKind::Private => {
                vector.summands().map(|it| ((Atom(it.0), equation, it.1), Poly::one())).collect()
            }
            _ => vector.entries().iter().map(|it| ((Atom(it.0), equation, 0), it.1.clone())).collect(),
        }
    }

    /// The right side, and the columns.
    fn system(&mut self, equations: &[usize]) -> Limited<Vec<Vec<(Position, Poly)>>> {
        let (mut columns, mut uses) = (vec![Vec::new()], BTreeMap::<usize, Vec<(usize, &Poly)>>::new());
        for &number in equations {
            columns[0].extend(self.entries(&self.equations[number].ray, number));
            for (element, factor) in &self.equations[number].elements {
                uses.entry(*element).or_default().push((number, factor));
            }
        }
        // Elements that stand in the same way in the equations share their columns.
        let mut seen = HashMap::<_, HashSet<usize>>::new();
        for (element, uses) in &uses {
            let (seen, hull) = (
                seen.entry(uses).or_default(),
                self.elements[*element].space.map(|it| &self.spaces[it].hull),
            );
            for ray in hull.into_iter().flat_map(|hull| hull.ones()).filter(|&ray| seen.insert(ray)) {
                let mut column = Vec::new();
                for &(number, factor) in uses {
                    let scaled = self.rays[ray].scaled(factor, self.branch.meter())?;
                    column.extend(self.entries(&scaled, number));
                }
                self.branch.meter().charge(20 + 20 * column.len())?;
                columns.push(column);
            }
        }
        Ok(columns)
    }

    fn contradiction(&mut self, equations: &[usize]) -> Limited<Option<Contradiction>> {
        let columns = self.system(equations)?;
        let order = super::logic::as_set(columns.iter().flatten().map(|entry| entry.0));
        let number =
            |(position, poly): (Position, Poly)| (order.partition_point(|it| *it < position) as u32, poly);
        let mut columns = columns.into_iter().map(|column| Vector::from_iter(column.into_iter().map(number)));
        let (right, mut basis, meter) =
            (columns.next().unwrap_or_default(), Hermite::within(0..u32::MAX), self.branch.meter());
        columns.try_for_each(|column| basis.insert(column, meter).map(drop))?;
        let (rows, mut rest, mut found) = (basis.rows(), right.clone(), Vec::new());
        for _ in 0..MOST_FORMS {
            basis.reduce(&mut rest, self.ring == HomomorphismKind::Divisible, meter)?;
            let Some(&(start, _)) = basis.pivot(&rest) else { break };
            rest.remove(start);
            let (weights, modulus) = form_from(start, &rows, meter)?;
            let value = weights.dot(&right, meter)?;
            if !(if modulus.is_zero() { value } else { value.divided(&modulus, meter)?.1 }).is_zero() {
                found.push((weights, modulus));
            }
        }
        let (named, mut rivals, mut best) =
            (BTreeSet::from_iter(order.iter().map(|it| it.0)), HashMap::new(), None::<Contradiction>);
        for (weights, modulus) in found {
            let modulus = (self.ring != HomomorphismKind::Private).then_some(modulus);
            let (mut forms, mut watched) = (BTreeMap::new(), BTreeSet::new());
            for (index, weight) in weights.entries() {
                let (atom, equation, power) = order[*index as usize];
                let empty =
                    || Form { modulus: modulus.clone(), weights: Vector::default(), is_by_symbol: false };
                let entry = Vector::single(atom.0, Poly::monomial(power));
                forms.entry(equation).or_insert_with(empty).weights.add_scaled(
                    weight,
                    &entry,
                    self.branch.meter(),
                )?;
                watched.insert(atom);
            }
            let options = watched
                .into_iter()
                .map(|it| *rivals.entry(it).or_insert_with(|| self.options(it, &named)))
                .sum();
            best = best.into_iter().chain([Contradiction { options, forms }]).min_by_key(|it| it.options);
        }
        Ok(best)
    }

    /// About how many options it costs to look at an atom.
    fn options(&mut self, atom: Atom, named: &BTreeSet<Atom>) -> usize {
        self.branch.meter().book(4 * named.len() as u64);
        let is_rival = |&&other: &&Atom| {
            other != atom && self.branch.may_equal(atom, other) && {
                let merge = self.branch.logic().merge(atom, other);
                !self.branch.holds(!merge)
            }
        };
        named.iter().filter(is_rival).count() + usize::from(self.branch.pool().is_public(atom))
    }

    /// Adds the weights of the form that does to a term what the given one does to the factor times that term.
    fn add_after(&mut self, sum: &mut Form, form: &Form, factor: &Poly) -> Limited<()> {
        let meter = self.branch.meter();
        let Some(modulus) = &form.modulus else {
            for power in factor.powers() {
                let lowered = |(index, weight): &(u32, Poly)| {
                    (
                        *index,
                        Poly::from_powers(&Vec::from_iter(
                            weight.powers().filter_map(|it| it.checked_sub(power)),
                        )),
                    )
                };
                sum.weights =
                    sum.weights.plus(&form.weights.entries().iter().map(lowered).collect(), meter)?;
            }
            return Ok(());
        };
        sum.weights.add_scaled(factor, &form.weights, meter)?;
        if !modulus.is_zero() {
            let rests = sum.weights.entries().iter().map(|it| Ok((it.0, it.1.divided(modulus, meter)?.1)));
            sum.weights = rests.collect::<Limited<_>>()?;
        }
        Ok(())
    }

    /// Adds what the checker needs to read the form on a rewritten vector.
    pub fn read(&mut self, form: &Form, vector: &Vector, draft: &mut Draft) -> Limited<()> {
        draft.literals.extend(atoms(vector).map(|atom| self.branch.logic().normal(atom)));
        atoms(&form.weights)
            .filter(|_| !form.is_by_symbol)
            .try_for_each(|atom| self.branch.keep_apart(atom, vector, draft))
    }

    fn lemma(&mut self, forms: BTreeMap<usize, Form>) -> Limited<StepId> {
        let (mut draft, mut witness, mut shares) = (Draft::default(), Vec::new(), BTreeMap::new());
        for (number, form) in forms {
            self.read(&form, &self.equations[number].ray.clone(), &mut draft)?;
            for (element, factor) in self.equations[number].elements.clone() {
                let share = shares
                    .entry(element)
                    .or_insert_with(|| Form { weights: Vector::default(), ..form.clone() });
                self.add_after(share, &form, &factor)?;
            }
        }
        for (element, share) in shares.into_iter().filter(|share| !share.1.weights.is_zero()) {
            let share = self.branch.logic().forms.insert_full(share).0;
            witness.push(Word::Literal(self.cite(share, element, false, &mut draft)?));
        }
        Ok(self.branch.lemma(Inference::Separation, draft, witness))
    }

    /// Derives that the form vanishes on an element, or that the element is tame, and has the draft take that in.
    fn cite(&mut self, id: FormId, element: usize, wants_tame: bool, draft: &mut Draft) -> Limited<Lit> {
        let (target, space) = (self.elements[element].target, self.elements[element].space);
        let source = self.elements[element].source.unwrap_or_else(|row| self.branch.state(row));
        let literal = match space {
            None if wants_tame => source,
            Some(space) if wants_tame => self.tame(id, target, space),
            _ => self.branch.logic().literal(Formula::Vanishes(id, target)),
        };
        self.branch.rewrite_term(target, draft)?;
        draft.literals.push(literal);
        if self.branch.knows(literal) {
            return Ok(literal);
        }
        let (form, mut own) = (self.branch.prover.logic.forms[id].clone(), Draft::of([source]));
        let (mut inference, mut witness) = (Inference::Span, vec![Word::Literal(source), Word::Form(id)]);
        if let Some(space) = space {
            let knowledge = self.spaces[space].knowledge;
            let must_be_tame = knowledge.is_some() && self.can_open();
            for (generator, expressed) in self.spaces[space].generators.clone() {
                if expressed.elements.is_empty() {
                    let vector = self.branch.rewrite_term(generator, &mut own)?;
                    self.read(&form, &vector, &mut own)?;
                } else {
                    own.literals.push(self.vanishes(id, generator, &expressed)?);
                    own.literals.extend(
                        must_be_tame.then(|| self.is_tame(id, generator, &expressed, space)).transpose()?,
                    );
                }
            }
            if let Some(knowledge) = knowledge {
                self.close_invariant(&form, space, knowledge, &mut own)?;
                witness.extend(self.spaces[space].anchors.iter().copied().map(Word::Atom));
                inference = Inference::Deduction;
            }
        }
        self.branch.derive(literal, inference, own, witness);
        Ok(literal)
    }

    /// Derives that the form vanishes on a generator, from its elements.
    fn vanishes(&mut self, id: FormId, generator: Sum, expressed: &Expressed) -> Limited<Lit> {
        let literal = self.branch.logic().literal(Formula::Vanishes(id, generator));
        if !self.branch.knows(literal) {
            let (form, mut draft) = (self.branch.prover.logic.forms[id].clone(), Draft::default());
            let mut witness = vec![Word::Literal(!literal).times(&expressed.factor)];
            self.branch.rewrite_term(generator, &mut draft)?;
            self.read(&form, &expressed.ray, &mut draft)?;
            for (element, factor) in &expressed.elements {
                let (mut id, mut factor) = (id, factor.clone());
                if form.modulus.is_none() {
                    let mut shifted = Form { weights: Vector::default(), ..form.clone() };
                    self.add_after(&mut shifted, &form, &std::mem::replace(&mut factor, Poly::one()))?;
                    if shifted.weights.is_zero() {
                        continue;
                    }
                    id = self.branch.logic().forms.insert_full(shifted).0;
                }
                witness.push(Word::Literal(self.cite(id, *element, false, &mut draft)?).times(&factor));
            }
            self.branch.derive(literal, Inference::Separation, draft, witness);
        }
        Ok(literal)
    }

    fn is_tame(&mut self, id: FormId, generator: Sum, expressed: &Expressed, space: usize) -> Limited<Lit> {
        let literal = self.tame(id, generator, space);
        if !self.branch.knows(literal) {
            let mut draft = Draft::of(atoms(&expressed.ray).map(|atom| self.branch.logic().normal(atom)));
            let mut witness = vec![Word::Literal(!literal).times(&expressed.factor)];
            self.branch.rewrite_term(generator, &mut draft)?;
            for (element, factor) in &expressed.elements {
                witness.push(Word::Literal(self.cite(id, *element, true, &mut draft)?).times(factor));
            }
            self.branch.derive(literal, Inference::Support, draft, witness);
        }
        Ok(literal)
    }
}

/// Weights that are 0 on each row, modulo their value on the row of the start, if that has one. Gives that too.
fn form_from(start: u32, rows: &[(u32, &Vector)], meter: &mut Meter) -> Limited<(Vector, Poly)> {
    let (mut weights, first) = (Vector::unit(start), rows.partition_point(|row| row.0 < start));
    for &(pivot, row) in rows[first..].iter().filter(|row| row.0 > start) {
        let (value, leading) = (row.dot(&weights, meter)?, row.get(pivot).expect("a row has its pivot"));
        if !value.is_zero() {
            let common = value.gcd(leading, meter)?;
            let (scale, weight) = (leading.divided(&common, meter)?.0, value.divided(&common, meter)?.0);
            weights = weights.scaled(&scale, meter)?.plus(&Vector::single(pivot, weight), meter)?;
        }
    }
    let modulus =
        rows.get(first).filter(|row| row.0 == start).map(|row| row.1.dot(&weights, meter)).transpose()?;
    Ok((weights, modulus.unwrap_or_default()))
}
