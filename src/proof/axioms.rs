//! What holds of each formula and term as soon as a nogood mentions it.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::logic::{Defined, Formula, Lit, Logic};
use super::nogoods::Nogoods;
use super::record::{StepId, Word};
use crate::algebra::{Accumulator, Poly};
use crate::limits::Limited;
use crate::term::{Assignment, Atom, Evaluator, Inference, RewriteRule, SortId, Sum, atoms};

/// Where the guard holds, a solution has one of the options.
pub(super) struct Choice {
    pub guard: Lit,
    pub options: Vec<Lit>,
}

impl Choice {
    pub fn is_open(&self, nogoods: &Nogoods) -> bool {
        nogoods.holds(self.guard) && !self.options.iter().any(|&option| nogoods.holds(option))
    }
}

pub(super) struct Prover<'a> {
    pub logic: Logic<'a>,
    pub nogoods: Nogoods,
    /// The ways in which a rule may apply come first, each application after those inside it.
    pub narrowings: BTreeMap<Atom, Choice>,
    pub choices: Vec<Choice>,
    /// Those of the `ite` among the terms, which come last.
    pub conditions: Vec<Choice>,
    /// The span of each `ite`.
    spans: HashMap<Atom, Lit>,
    /// The literals that a branch need not look at, such as the spans that the span of a whole sum stands for.
    pub subsumed: HashSet<Lit>,
    pub applications: BTreeSet<Atom>,
    /// For an application that stands only in a rule's instance, the literal that the rule applies.
    pub patterns: HashMap<Atom, Lit>,
    pub spans_and_deductions: Vec<Lit>,
    /// In a game, the order in which the atoms are defined.
    pub times: HashMap<Atom, usize>,
    /// The literals that follow from those of level 0 and need not be on the trail, each with the step that says so.
    pub settled: HashMap<Lit, StepId>,
    pub has_attacker: bool,
    formulas: HashSet<usize>,
    atoms: HashSet<Atom>,
    pending: Vec<StepId>,
}

impl<'a> Prover<'a> {
    pub fn new(logic: Logic<'a>) -> Prover<'a> {
        let (nogoods, narrowings, choices, applications, patterns, formulas, atoms, pending) =
            Default::default();
        let (conditions, spans, subsumed, has_attacker) = Default::default();
        Prover {
            logic,
            nogoods,
            narrowings,
            choices,
            conditions,
            spans,
            subsumed,
            applications,
            patterns,
            spans_and_deductions: Vec::new(),
            times: HashMap::new(),
            settled: HashMap::new(),
            has_attacker,
            formulas,
            atoms,
            pending,
        }
    }

    /// Takes in a nogood, and the axioms of all that is new in it.
    pub fn add(&mut self, step: StepId) -> Limited<()> {
        self.pending.push(step);
        self.take_in_pending()
    }

    /// Takes in the axioms of a literal that no nogood has yet.
    pub fn mention(&mut self, literal: Lit) -> Limited<()> {
        self.introduce(literal)?;
        self.take_in_pending()
    }

    /// The negations of the literals of a lemma that do not hold.
    pub fn options(&self, lemma: StepId) -> Vec<Lit> {
        let nogood = self.nogoods.record.nogood(lemma).iter();
        nogood.filter(|&&literal| !self.nogoods.holds(literal)).map(|&literal| !literal).collect()
    }

    pub fn has_spans(&self) -> bool {
        !self.spans_and_deductions.is_empty()
    }

    /// Notes that the step proves the literal outright, if its other literals are of level 0 or are settled.
    pub fn settle(&mut self, literal: Lit, step: StepId) -> bool {
        let premises = self.nogoods.record.nogood(step).iter().filter(|&&other| other != !literal);
        let units = premises.map(|it| self.settled.get(it).copied().or_else(|| self.nogoods.unit(*it)));
        let Some(units) = units.collect::<Option<Vec<_>>>() else { return false };
        let unit = self.nogoods.record.propagation([!literal], units.into_iter().chain([step]));
        self.settled.insert(literal, unit);
        true
    }

    fn take_in_pending(&mut self) -> Limited<()> {
        while let Some(step) = self.pending.pop() {
            let nogood = self.nogoods.record.nogood(step).to_vec();
            self.logic.context.meter.charge(20 + 10 * nogood.len())?;
            self.nogoods.add(step);
            nogood.into_iter().try_for_each(|literal| self.introduce(literal))?;
        }
        Ok(())
    }

    fn axiom(
        &mut self,
        inference: Inference,
        nogood: impl IntoIterator<Item = Lit>,
        witness: Vec<Word>,
    ) -> StepId {
        let step = self.nogoods.record.plain(inference, nogood, witness);
        self.pending.push(step);
        step
    }

    fn introduce(&mut self, literal: Lit) -> Limited<()> {
        if literal.index() == 0 || !self.formulas.insert(literal.index()) {
            return Ok(());
        }
        let sums = match *self.logic.formula(literal) {
            Formula::And(ref parts) => {
                self.conjunction(literal.positive(), parts.to_vec());
                return Ok(());
            }
            Formula::Boolean(_) | Formula::First(..) | Formula::Fresh(..) | Formula::Padded(_) => Vec::new(),
            Formula::Normal(atom) => vec![self.logic.context.pool.lone(atom)],
            Formula::Zero(sum)
            | Formula::Disjoint(sum)
            | Formula::Within(sum, _)
            | Formula::Occurs(_, sum) => vec![sum],
            Formula::Vanishes(_, sum) | Formula::Tame(_, sum, _) => vec![sum],
            Formula::Span(target, ref generators) => {
                self.spans_and_deductions.push(literal.positive());
                [&[target], &generators[..]].concat()
            }
            Formula::Deducible(target, knowledge) => {
                self.has_attacker = true;
                self.spans_and_deductions.push(literal.positive());
                let outputs = self.logic.knowledges[knowledge].clone();
                for &(guard, _) in outputs.iter().filter(|output| output.0 != Lit::TRUE) {
                    self.introduce_guard(guard)?;
                }
                outputs.iter().map(|output| output.1).chain([target]).collect()
            }
        };
        let mut pending = Vec::from_iter(sums.iter().flat_map(|&sum| atoms(&self.logic.context.pool[sum])));
        self.logic.context.meter.charge(4 * pending.len())?;
        while let Some(atom) = pending.pop() {
            if self.atoms.insert(atom) {
                pending.extend(self.logic.context.pool.children(atom));
                self.introduce_atom(atom)?;
            }
        }
        Ok(())
    }

    /// A guard may stand in no nogood yet. A conjunction of it alone would be folded, so this has it mentioned by one
    /// that says nothing.
    fn introduce_guard(&mut self, guard: Lit) -> Limited<()> {
        if !self.formulas.contains(&guard.index()) && guard != !Lit::TRUE {
            let gate = self.logic.and([guard, !guard]);
            self.axiom(Inference::Conjunction, [gate, guard], vec![Word::Literal(gate)]);
        }
        self.logic.context.meter.charge(1)
    }

    fn conjunction(&mut self, gate: Lit, parts: Vec<Lit>) {
        for &part in parts.iter().rev() {
            self.axiom(Inference::Conjunction, [gate, !part], vec![Word::Literal(gate)]);
        }
        self.axiom(Inference::Conjunction, parts.iter().copied().chain([!gate]), vec![Word::Literal(!gate)]);
        self.choices.push(Choice { guard: !gate, options: parts.into_iter().map(|part| !part).collect() });
    }

    fn introduce_atom(&mut self, atom: Atom) -> Limited<()> {
        let pool = &self.logic.context.pool;
        if let Some(&Defined::Ite(condition, then, otherwise)) = self.logic.definitions.get(&atom) {
            return self.choice(atom, condition, [then, otherwise]);
        } else if pool.is_unknown(atom) && pool.sort(atom) != SortId::TERM {
            self.sorted(atom);
        } else if pool.symbol(atom).is_some() {
            self.applications.insert(atom);
            if self.logic.normal(atom) != Lit::TRUE && !self.patterns.contains_key(&atom) {
                self.narrowing(atom)?;
            }
        }
        Ok(())
    }

    /// An `ite` is one of its branches. So it is the second plus an element of the span of their sum, which lets linear
    /// algebra make many such choices at once.
    fn choice(&mut self, ite: Atom, condition: Lit, branches: [Sum; 2]) -> Limited<()> {
        let (lone, context) = (self.logic.context.pool.lone(ite), &mut *self.logic.context);
        let target = context.pool.add(lone, branches[1], &mut context.meter)?;
        let generator = context.pool.add(branches[0], branches[1], &mut context.meter)?;
        let (span, mut hints) = (self.logic.span(target, [generator]), Vec::new());
        for (condition, branch, parts) in
            [(condition, branches[0], &[generator][..]), (!condition, branches[1], &[])]
        {
            let equation = self.logic.equation(lone, branch)?;
            let witness = [Word::Literal(!span)].into_iter().chain(parts.iter().copied().map(Word::Term));
            hints.push(self.nogoods.record.plain(
                Inference::Choice,
                [condition, !equation],
                vec![Word::Atom(ite)],
            ));
            self.pending.extend(hints.last());
            if generator != Sum::ZERO {
                hints.insert(
                    0,
                    self.nogoods.record.plain(Inference::Recipe, [!span, equation], witness.collect()),
                );
            }
        }
        if generator != Sum::ZERO && condition.index() != 0 {
            self.pending.push(self.nogoods.record.propagation([!span], hints));
            self.spans.insert(ite, span);
        }
        self.conditions.push(Choice { guard: Lit::TRUE, options: vec![condition, !condition] });
        Ok(())
    }

    /// A sum of `ite` is an element of one span, so that it costs what `in-span` does.
    pub fn join_spans(&mut self) -> Limited<()> {
        for choices in self.logic.sums_of_choices.clone() {
            let parts = Vec::from_iter(choices.iter().filter_map(|ite| self.spans.get(ite).copied()));
            let (mut target, mut generators) = (Accumulator::default(), Vec::new());
            for &part in &parts {
                let Formula::Span(element, own) = self.logic.formula(part).clone() else { continue };
                let context = &mut *self.logic.context;
                target.add_scaled(&Poly::one(), &context.pool[element], &mut context.meter)?;
                generators.extend(own);
            }
            if parts.len() > 1 {
                let target = self.logic.context.pool.sum(target.finish(&mut self.logic.context.meter)?);
                let literals = [&[!self.logic.span(target, generators)], &parts[..]].concat();
                let witness = literals.iter().copied().map(Word::Literal).collect();
                let step = self.nogoods.record.plain(Inference::Inclusion, literals, witness);
                self.subsumed.extend(parts);
                self.add(step)?;
            }
        }
        Ok(())
    }

    fn sorted(&mut self, unknown: Atom) {
        let pool = &mut self.logic.context.pool;
        let (lone, sort, sorts) = (pool.lone(unknown), pool.sort(unknown), pool.sorts().clone());
        let witness = || vec![Word::Atom(unknown), Word::Sort(sort)];
        let within = self.logic.literal(Formula::Within(lone, sort));
        self.axiom(Inference::Sorted, [!within], witness());
        if !sorts.has_sums(sort) {
            let zero = self.logic.zero(lone);
            let atom = self.logic.witness(zero);
            let mut options = vec![self.logic.merge(unknown, atom)];
            options.extend(
                sorts.greatest_with_sums(sort).map(|it| self.logic.literal(Formula::Within(lone, it))),
            );
            self.axiom(Inference::Sorted, options.iter().map(|&option| !option), witness());
            let guard = match self.logic.definitions.get(&unknown) {
                Some(Defined::Variable(..)) => self.patterns[&unknown],
                _ => Lit::TRUE,
            };
            self.choices.push(Choice { guard, options });
        }
    }

    fn narrowing(&mut self, application: Atom) -> Limited<()> {
        let (mut options, pool) = (vec![self.logic.normal(application)], &self.logic.context.pool);
        let rules =
            pool.all_rules().iter().enumerate().filter(|it| pool.head(it.1.left) == pool.head(application));
        for (number, rule) in Vec::from_iter(rules.map(|(number, rule)| (number, rule.clone()))) {
            options.push(self.applies(number, &rule, application)?);
        }
        self.axiom(
            Inference::Narrowing,
            options.iter().map(|&option| !option),
            vec![Word::Atom(application)],
        );
        self.narrowings.insert(application, Choice { guard: Lit::TRUE, options });
        Ok(())
    }

    /// The literal that a rule rewrites the application.
    fn applies(&mut self, number: usize, rule: &RewriteRule, application: Atom) -> Limited<Lit> {
        let (patterns, mut values, mut made) =
            (self.logic.subpatterns(rule.left), Assignment::new(), Vec::new());
        for &variable in patterns.iter().filter(|it| rule.variables.contains(it)) {
            if !values.contains_key(&variable) {
                let sort = self.logic.context.pool.sort(variable);
                made.push(self.logic.define(Defined::Variable(application, number, values.len()), sort));
                values.insert(variable, self.logic.context.pool.lone(made[made.len() - 1]));
            }
        }
        let (mut evaluator, mut parts) = (Evaluator::partial(&values), Vec::new());
        let (lone, pool) = (self.logic.context.pool.lone(application), &self.logic.context.pool);
        for (pattern, term) in
            Vec::from_iter(pool.argument_pairs(rule.left, application, false).chain([(rule.right, lone)]))
        {
            let context = &mut *self.logic.context;
            let instance = evaluator.value(pattern, &mut context.pool, &mut context.meter)?;
            let instance = context.pool.sum(instance);
            parts.push(self.logic.equation(term, instance)?);
        }
        for &pattern in patterns[1..].iter().filter(|it| !rule.variables.contains(it)) {
            let context = &mut *self.logic.context;
            let instance = evaluator.instance(pattern, &mut context.pool, &mut context.meter)?;
            made.extend((instance != pattern).then_some(instance));
            parts.push(self.logic.normal(instance));
        }
        let applies = self.logic.and(parts);
        self.patterns.extend(made.into_iter().map(|atom| (atom, applies)));
        Ok(applies)
    }
}
