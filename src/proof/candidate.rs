//! The lemmas that a candidate breaks.
//!
//! The candidate has the values from the components, and takes different atoms to differ. A flexible term that no test
//! and no sort is about stands for a parameter of its own.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::axioms::Choice;
use super::branch::{Branch, Draft};
use super::components::Values;
use super::logic::{Formula, Lit};
use super::record::{StepId, Word};
use crate::algebra::{Echelon, Poly, Vector};
use crate::limits::Limited;
use crate::term::{Atom, Inference, RewriteRule, SortId, SortSet, Sum, atoms};

pub(super) struct Candidate<'a, 'b, 'c> {
    branch: &'a mut Branch<'b, 'c>,
    values: Values,
    /// For some atoms, the sorts that they may still be declared with.
    sorts: HashMap<Atom, SortSet>,
    /// The values of the arguments of each normal application that is not merged into another.
    arguments: BTreeMap<Atom, Vec<Vector>>,
    lemmas: Vec<StepId>,
}

impl<'a, 'b, 'c> Candidate<'a, 'b, 'c> {
    pub fn new(branch: &'a mut Branch<'b, 'c>, mut values: Values) -> Limited<Self> {
        for &literal in branch.literals.iter().filter(|literal| literal.is_positive()) {
            if let Formula::Within(sum, _) = *branch.formula(literal) {
                for flexible in Vec::from_iter(atoms(&branch.resolve(sum)?).filter(|&it| !branch.is_atom(it)))
                {
                    values.entry(flexible).or_default();
                }
            }
        }
        let (sorts, arguments, lemmas) = Default::default();
        Ok(Candidate { branch, values, sorts, arguments, lemmas })
    }

    /// Those about single literals, and those about the applications.
    pub fn lemmas(&mut self) -> Limited<Vec<StepId>> {
        self.sort_clashes();
        for &literal in self.branch.literals {
            match *self.branch.formula(literal) {
                Formula::Zero(sum) if !literal.is_positive() => self.disequality(literal, sum)?,
                Formula::Within(sum, _) => self.about_each_atom(literal, sum, literal.is_positive())?,
                Formula::Occurs(_, sum) => self.about_each_atom(literal, sum, !literal.is_positive())?,
                _ => {}
            }
        }
        self.lemmas_about_applications()
    }

    pub fn lemmas_about_applications(&mut self) -> Limited<Vec<StepId>> {
        for application in self.branch.applications.clone() {
            if !self.branch.is_bound(application) && self.branch.has_shape(application) {
                let written = self.branch.pool().arguments(application).to_vec();
                let values = written.into_iter().map(|it| self.value(it)).collect::<Limited<_>>()?;
                self.arguments.insert(application, values);
            }
        }
        self.cycle();
        self.redexes()?;
        self.collisions()?;
        Ok(std::mem::take(&mut self.lemmas))
    }

    /// The lemma for the first span that the candidate gets wrong. There may be exponentially many of these.
    pub fn lemma_of_a_span(&mut self) -> Limited<Option<StepId>> {
        let mut spans =
            Vec::from_iter(self.branch.literals.iter().filter_map(|&it| match self.branch.formula(it) {
                Formula::Span(target, generators) => Some((it, *target, generators.clone())),
                _ => None,
            }));
        spans.sort_by_key(|span| (!span.0.is_positive(), span.2.len()));
        for (span, target, generators) in spans {
            let values = generators.iter().map(|&it| self.value(it)).collect::<Limited<Vec<_>>>()?;
            let (value, meter) = (self.value(target)?, self.branch.meter());
            let (recipe, logic) =
                (Echelon::spanning(&values, meter)?.recipe(&value, meter)?, self.branch.logic());
            match (recipe, generators.split_last()) {
                (None, Some((&last, others))) if span.is_positive() => {
                    let moved = logic.context.pool.add(target, last, &mut logic.context.meter)?;
                    let [without, with] =
                        [target, moved].map(|target| logic.span(target, others.iter().copied()));
                    self.add(
                        Inference::Split,
                        vec![span, !without, !with],
                        vec![Word::Literal(span), Word::Term(last)],
                    );
                }
                (Some(recipe), _) if !span.is_positive() => {
                    let (parts, context) = (
                        Vec::from_iter(recipe.iter().map(|&it| generators[it as usize])),
                        &mut *logic.context,
                    );
                    let sum = parts
                        .iter()
                        .try_fold(target, |sum, &part| context.pool.add(sum, part, &mut context.meter))?;
                    let nogood = vec![span, logic.zero(sum)];
                    self.add(
                        Inference::Recipe,
                        nogood,
                        [Word::Literal(span)].into_iter().chain(parts.into_iter().map(Word::Term)).collect(),
                    );
                }
                _ => {}
            }
            if !self.lemmas.is_empty() {
                break;
            }
        }
        Ok(self.lemmas.pop())
    }

    fn value(&mut self, sum: Sum) -> Limited<Vector> {
        self.branch.value(sum, &self.values)
    }

    fn add(&mut self, inference: Inference, nogood: Vec<Lit>, witness: Vec<Word>) {
        self.add_draft(inference, Draft::of(nogood), witness);
    }

    /// A lemma is dropped if one of its options holds already.
    fn add_draft(&mut self, inference: Inference, draft: Draft, witness: Vec<Word>) {
        if !draft.literals.iter().any(|&literal| self.branch.holds(!literal)) {
            self.lemmas.push(self.branch.lemma(inference, draft, witness));
        }
    }

    fn disequality(&mut self, literal: Lit, sum: Sum) -> Limited<()> {
        if self.value(sum)?.is_zero() {
            self.witness(!literal, sum, None);
        }
        Ok(())
    }

    fn sort_clashes(&mut self) {
        let (sorts, mut reasons) = (self.branch.pool().sorts().clone(), HashMap::<Atom, Vec<Lit>>::new());
        for &literal in self.branch.literals {
            let (sum, bound, constant) = match *self.branch.formula(literal) {
                Formula::Within(sum, sort) => (sum, sorts.below(sort).clone(), None),
                // Without sorts, a far power of the constant does all that an application around it could.
                Formula::Occurs(constant, sum) if literal.is_positive() && sorts.len() > 1 => {
                    (sum, self.branch.prover.logic.holders(constant), Some(constant))
                }
                _ => continue,
            };
            let Some(atom) = self.branch.pool().only_atom(sum).filter(|&it| self.branch.is_atom(it)) else {
                continue;
            };
            if constant == Some(atom) {
                continue;
            }
            let allowed = self.sorts.entry(atom).or_insert_with(|| match self.branch.has_shape(atom) {
                true => SortSet::from_iter([self.branch.pool().sort(atom).index()]),
                false => sorts.below(SortId::TERM).clone(),
            });
            let before = allowed.count_ones(..);
            match literal.is_positive() {
                true => allowed.intersect_with(&bound),
                false => allowed.difference_with(&bound),
            }
            if allowed.count_ones(..) < before {
                reasons.entry(atom).or_insert_with(|| vec![self.branch.logic().normal(atom)]).push(literal);
                if let Some(constant) = constant.filter(|&it| self.branch.may_equal(atom, it)) {
                    reasons.entry(atom).or_default().push(!self.branch.logic().merge(atom, constant));
                }
                if allowed.is_clear() {
                    self.add(Inference::SortClash, reasons[&atom].clone(), vec![Word::Atom(atom)]);
                }
            }
        }
    }

    /// Whether an atom has the sort, whichever it may still be declared with.
    fn has_sort(&mut self, atom: Atom, sort: SortId) -> bool {
        let (has_shape, pool) = (self.branch.has_shape(atom), self.branch.pool());
        sort == SortId::TERM
            || (has_shape && pool.sorts().is_below(pool.sort(atom), sort))
            || (!has_shape
                && self.sorts.get(&atom).is_some_and(|allowed| allowed.is_subset(pool.sorts().below(sort))))
    }

    /// A literal about a sort or an occurrence, said of another term.
    fn said_of(&mut self, literal: Lit, sum: Sum) -> Lit {
        let formula = match *self.branch.formula(literal) {
            Formula::Within(_, sort) => Formula::Within(sum, sort),
            Formula::Occurs(constant, _) => Formula::Occurs(constant, sum),
            _ => unreachable!("no other formula is about each atom"),
        };
        let said = self.branch.logic().literal(formula);
        if literal.is_positive() { said } else { !said }
    }

    /// The literal says that all atoms of the term have a property, if it `is_universal`, and else that one lacks it.
    fn about_each_atom(&mut self, literal: Lit, sum: Sum, is_universal: bool) -> Limited<()> {
        let mut draft = Draft::of([literal]);
        let resolved = self.branch.rewrite_term(sum, &mut draft)?;
        if let Some(atom) = self.branch.only_atom(&resolved) {
            let lone = self.branch.lone(atom);
            if lone == sum {
                self.occurrence(literal, atom);
            } else {
                let denial = !self.said_of(literal, lone);
                draft.literals.push(denial);
                let pair = if literal.is_positive() { [literal, denial] } else { [denial, literal] };
                self.add_draft(Inference::Replacement, draft, pair.map(Word::Literal).into());
            }
        } else if !is_universal {
            let atom = self.branch.logic().witness(!literal);
            let lone = self.branch.lone(atom);
            let property = !self.said_of(literal, lone);
            self.witness(!literal, sum, Some(property));
        } else {
            for atom in atoms(&self.value(sum)?) {
                let is_plain = matches!(self.branch.formula(literal).clone(), Formula::Within(_, sort) if self.has_sort(atom, sort));
                if self.branch.is_atom(atom) && !is_plain {
                    let lone = self.branch.lone(atom);
                    let nogood =
                        vec![literal, !self.said_of(literal, lone), !self.branch.logic().absent(sum, atom)];
                    self.add(Inference::Summand, nogood, vec![Word::Literal(literal), Word::Atom(atom)]);
                }
            }
        }
        Ok(())
    }

    /// The witness of a literal that fails is a summand of its term, and lacks the property.
    fn witness(&mut self, failed: Lit, sum: Sum, property: Option<Lit>) {
        let atom = self.branch.logic().witness(failed);
        for denied in [self.branch.logic().absent(sum, atom)].into_iter().chain(property) {
            self.add(Inference::Witness, vec![!failed, denied], vec![Word::Literal(failed)]);
        }
    }

    fn occurrence(&mut self, literal: Lit, atom: Atom) {
        let Formula::Occurs(constant, _) = *self.branch.formula(literal) else { return };
        if !self.branch.has_shape(atom) || (atom == constant && literal.is_positive()) {
            return;
        }
        let (known, arguments) =
            ([literal, self.branch.logic().normal(atom)], self.branch.pool().arguments(atom).to_vec());
        let inner = Vec::from_iter(arguments.into_iter().map(|argument| !self.said_of(literal, argument)));
        let cases = if literal.is_positive() || atom == constant {
            vec![&inner[..]]
        } else {
            inner.chunks(1).collect()
        };
        for case in cases {
            self.add(Inference::Occurrence, [&known[..], case].concat(), vec![Word::Literal(literal)]);
        }
    }

    /// Peels off the applications with none inside them. From any that is left, some path runs into a cycle.
    fn cycle(&mut self) {
        let mut left = BTreeSet::from_iter(self.arguments.keys().copied());
        let edge = |left: &BTreeSet<Atom>, outer: Atom| {
            let mut arguments = self.arguments[&outer].iter().enumerate();
            arguments
                .find_map(|(place, value)| Some((place, atoms(value).find(|inner| left.contains(inner))?)))
        };
        loop {
            let before = left.len();
            for application in Vec::from_iter(left.iter().copied()) {
                if edge(&left, application).is_none() {
                    left.remove(&application);
                }
            }
            self.branch.meter().book(10 * before as u64);
            if left.len() == before {
                break;
            }
        }
        let (mut path, mut next) = (Vec::<(Atom, usize, Atom)>::new(), left.first().copied());
        while let Some((outer, (place, inner))) = next.and_then(|outer| Some((outer, edge(&left, outer)?))) {
            path.push((outer, place, inner));
            let start = path.iter().position(|step| step.0 == inner);
            next = start.is_none().then_some(inner);
            path.drain(..start.unwrap_or(0));
        }
        let mut nogood = Vec::new();
        for &(outer, place, inner) in &path {
            let argument = self.branch.pool().arguments(outer)[place];
            nogood.extend([self.branch.logic().normal(outer), !self.branch.logic().absent(argument, inner)]);
        }
        if !path.is_empty() {
            self.add(Inference::Cycle, nogood, path.iter().map(|step| Word::Atom(step.0)).collect());
        }
    }

    /// Two applications whose arguments have come out equal are merged, or some of those differ.
    fn collisions(&mut self) -> Limited<()> {
        let mut first_with = HashMap::new();
        for (atom, arguments) in self.arguments.clone() {
            let mut key = (self.branch.pool().head(atom), arguments.clone());
            if self.branch.pool().commutes(atom) && !first_with.contains_key(&key) {
                key.1.reverse();
            }
            let first = *first_with.entry(key).or_insert(atom);
            if first != atom {
                let pairs = Vec::from_iter(self.branch.pool().argument_pairs(
                    first,
                    atom,
                    self.arguments[&first] != arguments,
                ));
                let mut nogood = vec![!self.branch.logic().merge(first, atom)];
                for (ours, theirs) in pairs {
                    nogood.push(self.branch.logic().equation(ours, theirs)?);
                }
                self.add(Inference::Congruence, nogood, vec![Word::Atom(first), Word::Atom(atom)]);
            }
        }
        Ok(())
    }

    fn redexes(&mut self) -> Limited<()> {
        let rules = self.branch.pool().all_rules().to_vec();
        for application in Vec::from_iter(self.arguments.keys().copied()) {
            let head = self.branch.pool().head(application);
            for (number, rule) in rules.iter().enumerate() {
                if self.branch.pool().head(rule.left) == head
                    && let Some((nogood, atoms)) = self.matching(rule, application)?
                {
                    self.add(
                        Inference::Redex,
                        nogood,
                        [Word::Number(number)].into_iter().chain(atoms).collect(),
                    );
                }
            }
        }
        Ok(())
    }

    /// If the rule matches in the candidate: the literals that say so, and the atoms that its symbols match.
    fn matching(&mut self, rule: &RewriteRule, application: Atom) -> Limited<Option<(Vec<Lit>, Vec<Word>)>> {
        let (mut literals, mut matched, mut values) = (Vec::new(), Vec::new(), HashMap::new());
        let mut pending = vec![(self.branch.lone(rule.left), self.branch.lone(application))];
        while let Some((pattern, term)) = pending.pop() {
            let (value, pattern) =
                (self.value(term)?, self.branch.pool().only_atom(pattern).expect("a left side has no sums"));
            if !self.branch.pool().is_unknown(pattern) {
                let is_fit = |it: &Atom| self.branch.pool().head(*it) == self.branch.pool().head(pattern);
                let Some(atom) = atoms(&value).next().filter(is_fit) else { return Ok(None) };
                if self.branch.only_atom(&value).is_none() {
                    return Ok(None);
                }
                let lone = self.branch.lone(atom);
                literals
                    .extend([self.branch.logic().equation(term, lone)?, self.branch.logic().normal(atom)]);
                matched.push(Word::Atom(atom));
                pending.extend(
                    Vec::from_iter(self.branch.pool().argument_pairs(pattern, atom, false)).into_iter().rev(),
                );
            } else if let Some(earlier) = values.insert(pattern, term) {
                if self.value(earlier)? != value {
                    return Ok(None);
                }
                literals.push(self.branch.logic().equation(earlier, term)?);
            } else if rule.narrow.contains(&pattern)
                && !self.explain_sort(term, &value, self.branch.pool().sort(pattern), &mut literals)?
            {
                return Ok(None);
            }
        }
        Ok(Some((literals, matched)))
    }

    /// Says whether the value has the sort, and if so adds the literals that say so.
    fn explain_sort(
        &mut self,
        term: Sum,
        value: &Vector,
        sort: SortId,
        literals: &mut Vec<Lit>,
    ) -> Limited<bool> {
        let sorts = self.branch.pool().sorts().clone();
        let with_sums =
            sorts.greatest_with_sums(sort).find(|&sums| atoms(value).all(|atom| self.has_sort(atom, sums)));
        if with_sums.is_none() {
            if !matches!(value.entries(), [(index, factor)] if *factor == Poly::one() && self.has_sort(Atom(*index), sort))
            {
                return Ok(false);
            }
            // Once the term is known not to be 0, its witness is one of its atoms.
            let zero = self.branch.logic().zero(term);
            self.witness(zero, term, None);
            if self.branch.prover.nogoods.is_open(zero) {
                self.branch.prover.choices.push(Choice { guard: Lit::TRUE, options: vec![!zero, zero] });
            }
            let atom = self.branch.logic().witness(zero);
            let lone = self.branch.lone(atom);
            literals.push(self.branch.logic().equation(term, lone)?);
        }
        literals.push(self.branch.logic().literal(Formula::Within(term, with_sums.unwrap_or(sort))));
        Ok(true)
    }
}
