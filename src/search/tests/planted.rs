//! Nothing that is learned about a problem may be false under a solution that was planted in it.

use rand::Rng;

use super::generate::{Generator, seeds};
use super::protocols::Protocol;
use super::read::Substitution;
use super::rewriting::substitute;
use super::signature::{Signature, Symbol};
use super::tree::{Formula, Term};
use crate::Session;
use crate::algebra::summands;
use crate::search::block::{Decision, SearchBlock};
use crate::search::definitions::Definitions;
use crate::search::encoding::{Encoding, Query};
use crate::search::presolve::presolve;
use crate::search::sat::Z3;
use crate::term::{Assignment, Atom, Evaluator, Node, Prop};
use crate::theory::{self, Context};

/// Facts, with one of their solutions.
struct Planted<'a> {
    facts: Vec<Prop>,
    solution: Assignment,
    context: &'a mut Context,
}

impl Planted<'_> {
    fn holds(&mut self, formula: Prop) -> bool {
        Evaluator::new(&self.solution)
            .holds(formula, &mut self.context.pool, &mut self.context.meter)
            .unwrap()
    }

    fn instance(&mut self, atom: Atom) -> Atom {
        Evaluator::new(&self.solution)
            .instance(atom, &mut self.context.pool, &mut self.context.meter)
            .unwrap()
    }

    /// The facts as they stand, for the presolve gives some unknowns another meaning.
    fn block(&mut self) -> SearchBlock {
        self.context.tuning.skip_presolve = true;
        let block = SearchBlock::new(self.facts.clone(), self.context).unwrap();
        self.context.tuning.skip_presolve = false;
        block
    }

    /// Each predicate of the block, with the sign that it has in the solution.
    fn literals(&mut self, block: &SearchBlock) -> Vec<Prop> {
        block.contents.predicates.iter().map(|&predicate| predicate.signed(self.holds(predicate))).collect()
    }
}

/// Picks values first, and then keeps the random formulas that are true of them. Most of the problems have sorts and
/// rules.
fn for_each_problem(count: u64, mut test: impl FnMut(&mut Planted<'_>)) {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, 4);
        let (signature, mut values) = (Signature::plain(), generator.values());
        values.values_mut().for_each(|it| *it = signature.normal_form(it));
        let formulas = Vec::from_iter((0..60).map(|_| generator.formula()));
        let kept = formulas.into_iter().filter(|formula| signature.holds(formula, &values));
        let kept = Vec::from_iter(kept.take(generator.rng.random_range(3..12)));
        plant(&signature, &values, &kept, &mut test);
    }
    for (seed, mut protocol) in Protocol::all(seeds(count), 4) {
        // A script cannot name a parameter, so constants take their places.
        let mut values = protocol.values();
        let mut constants = Substitution::new();
        for sort in protocol.signature.subsorts.iter().map(|it| it.name) {
            protocol.signature.symbols.push(Symbol::new(&format!("some{sort}"), &[], sort));
            constants.insert(format!("@0:{sort}"), Term::Name(format!("some{sort}")));
        }
        values.values_mut().for_each(|it| *it = protocol.signature.normal_form(&substitute(it, &constants)));
        let mut formulas = protocol.planted(&values, 2 + seed as usize % 6);
        // The solution would have to hide the constant in a carrier.
        formulas.retain(|formula| !formula.to_string().contains("occurs"));
        formulas.extend(bounds(&mut protocol, &values));
        plant(&protocol.signature, &values, &formulas, &mut test);
    }
}

/// Spans and optional parts that hold the values, and formulas in which a term meets its own instance. The presolve
/// lives on the former, and the latter come out wrong if it lets anything cancel.
fn bounds(protocol: &mut Protocol, values: &Substitution) -> Vec<Formula> {
    let mut formulas = Vec::new();
    for (name, value) in values {
        let (unknown, other) = (Term::Name(name.clone()), protocol.term("Block", 1, false));
        let equals = |term| Formula::Equal(unknown.clone(), term);
        match protocol.rng.random_range(0..4) {
            _ if other.to_string().contains('@') => {}
            0 => formulas
                .push(Formula::Connective("or", Box::new([equals(Term::Zero), equals(value.clone())]))),
            _ => formulas.push(Formula::InSpan(unknown, vec![value.clone(), other])),
        }
    }
    for _ in 0..3 {
        let term = protocol.term("Msg", 2, true);
        let instance = protocol.signature.normal_form(&substitute(&term, values));
        let overlap = Formula::Irreducible(Term::Plus(vec![term.clone(), instance.clone()]));
        let holds = protocol.signature.holds(&overlap, values);
        formulas.extend([
            Formula::Equal(term, instance),
            if holds { overlap } else { Formula::Not(Box::new(overlap)) },
        ]);
    }
    formulas
}

fn plant(
    signature: &Signature,
    values: &Substitution,
    formulas: &[Formula],
    test: &mut impl FnMut(&mut Planted<'_>),
) {
    let pin = |(name, value): (&String, &Term)| Formula::Equal(Term::Name(name.clone()), value.clone());
    let pins: String = values.iter().map(|entry| format!("(assert {})", pin(entry))).collect();
    let assertions: String = formulas.iter().map(|formula| format!("(assert {formula})\n")).collect();
    println!("{signature}{assertions}; {values:?}");
    let (mut session, mut output) = (Session::new(), Vec::new());
    session.run("facts", format!("{signature}{assertions} (check-sat)").as_bytes(), &mut output).unwrap();
    let facts = session.solver().inside().0.facts().to_vec();
    session.run("pins", format!("{pins} (check-sat)").as_bytes(), &mut output).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), "sat\nsat\n");
    let (search, context) = session.solver().inside();
    let mut planted = Planted { facts, solution: search.model().clone(), context };
    assert!(planted.facts.clone().into_iter().all(|fact| planted.holds(fact)));
    test(&mut planted);
}

#[test]
fn the_presolve_keeps_the_solution_and_leads_back_from_it() {
    let mut rewritten = 0;
    for_each_problem(400, |planted| {
        let contents = planted.context.pool.contents(&planted.facts, &mut planted.context.meter).unwrap();
        let Some(presolved) = presolve(&planted.facts, &contents, planted.context).unwrap() else { return };
        presolved.restrict_model(&mut planted.solution, planted.context).unwrap();
        for &fact in &presolved.facts {
            assert!(planted.holds(fact), "{}", planted.context.pool.trace(&[fact]));
        }
        presolved.extend_model(&mut planted.solution, planted.context).unwrap();
        assert!(planted.facts.clone().into_iter().all(|fact| planted.holds(fact)));
        rewritten += 1;
    });
    assert!(rewritten > 400, "{rewritten}");
}

/// Follows the solution through the lemmas, so that each of them has a reason that it makes true.
#[test]
fn a_valid_lemma_has_an_option_that_the_solution_takes() {
    let mut checked = 0;
    for_each_problem(400, |planted| {
        let block = planted.block();
        let mut literals = planted.literals(&block);
        while let Err(lemmas) = theory::check(&literals, block.premises(None), planted.context).unwrap() {
            let before = literals.len();
            for lemma in lemmas.into_iter().filter(|lemma| lemma.is_valid) {
                let taken = lemma.options.iter().copied().find(|&option| planted.holds(option));
                let taken =
                    taken.unwrap_or_else(|| panic!("false: {}", planted.context.pool.trace(&lemma.options)));
                literals.extend((!literals.contains(&taken)).then_some(taken));
                checked += 1;
            }
            if literals.len() == before {
                break;
            }
        }
    });
    assert!(checked > 100, "{checked}");
}

#[test]
fn the_definitions_leave_room_for_the_solution() {
    let (mut bounded, mut parted) = (0, 0);
    for_each_problem(400, |planted| {
        let block = planted.block();
        let mut definitions =
            Definitions::of(&planted.facts, &block.contents.atoms, planted.context).unwrap();
        for literal in planted.literals(&block) {
            let Context { pool, meter, .. } = &mut *planted.context;
            assert!(
                pool.equation(literal).is_none_or(|sum| definitions.may_vanish(sum, pool, meter).unwrap())
            );
        }
        for &unknown in &block.contents.atoms {
            let Some(support) = definitions.support(unknown, &mut planted.context.meter).unwrap() else {
                continue;
            };
            let allowed =
                Vec::from_iter(support.iter().map(|&(atom, by)| (planted.instance(Atom(atom)).0, by)));
            let Context { pool, meter, .. } = &mut *planted.context;
            let value = summands(&pool[planted.solution[&unknown]], meter).unwrap();
            assert!(value.iter().all(|summand| allowed.contains(summand)));
            bounded += 1;
        }
        let classes = definitions.into_classes().of;
        for (a, b) in
            classes.iter().flat_map(|a| classes.iter().map(move |b| (a, b))).filter(|(a, b)| a.1 != b.1)
        {
            assert_ne!(planted.instance(*a.0), planted.instance(*b.0));
            parted += 1;
        }
    });
    assert!(bounded > 100 && parted > 40, "{bounded} {parted}");
}

#[test]
fn the_clauses_of_an_unrolling_allow_the_solutions_literals() {
    let mut z3 = Z3::default();
    for_each_problem(96, |planted| {
        let block = planted.block();
        let mut assumed = planted.literals(&block);
        // The lemmas for an occurrence keep some solution, which need not be this one.
        assumed.retain(|&it| !matches!(planted.context.pool[it], Node::Occurs(..)));
        // Columns cannot say that a term lacks a sort, so the search unrolls no problem with such a rule.
        let has_narrow_rule = planted.context.pool.all_rules().iter().any(|rule| !rule.narrow.is_empty());
        for level in (0..3).filter(|_| !has_narrow_rule) {
            let mut encoding = Encoding::unrolled(&block, &block.facts, level, planted.context).unwrap();
            let mut query = Query { block: &block, assumed: &assumed, eliminated: None, z3: &mut z3 };
            let decision = encoding.run(&mut query, planted.context).unwrap();
            assert!(matches!(decision, None | Some(Decision::Sat(_))));
        }
    });
}
