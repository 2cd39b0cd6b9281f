//! Nothing that is learned about a problem may be false under a solution that was planted in it.

use rand::Rng;

use super::generate::{Generator, seeds};
use super::signature::Signature;
use super::tree::{Formula, Term};
use crate::Session;
use crate::algebra::summands;
use crate::search::block::{Decision, SearchBlock};
use crate::search::definitions::Definitions;
use crate::search::encoding::{Encoding, Query};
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

    /// Each leaf of the block, with the sign that it has in the solution.
    fn literals(&mut self, block: &SearchBlock) -> Vec<Prop> {
        block.contents.leaves.iter().map(|&leaf| leaf.signed(self.holds(leaf))).collect()
    }
}

/// Picks values first, and then keeps the random formulas that are true of them.
fn for_each_problem(count: u64, mut test: impl FnMut(&mut Planted<'_>)) {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, 4);
        let values = generator.values();
        let pin = |(name, value): (&String, &Term)| Formula::Equal(Term::Name(name.clone()), value.clone());
        let pins: String = values.iter().map(|entry| format!("(assert {})", pin(entry))).collect();
        let (mut session, mut output) = (Session::new(), Vec::new());
        let formulas = Vec::from_iter((0..60).map(|_| generator.formula()));
        let checks: String = formulas.iter().map(|it| format!("(check-sat-assuming ({it}))")).collect();
        let script = format!("{} (push) {pins} {checks} (pop)", Signature::plain());
        session.run("pinned", script.as_bytes(), &mut output).unwrap();
        let verdicts = String::from_utf8(output).unwrap();
        let kept = formulas.iter().zip(verdicts.lines()).filter(|pair| pair.1 == "sat");
        let kept = kept.take(generator.rng.random_range(3..12));
        let assertions: String = kept.map(|pair| format!("(assert {})\n", pair.0)).collect();
        println!("seed {seed}: {values:?}\n{assertions}");

        session.run("facts", format!("{assertions} (check-sat)").as_bytes(), Vec::new()).unwrap();
        let facts = session.solver().inside().0.facts().to_vec();
        session.run("pins", format!("{pins} (check-sat)").as_bytes(), Vec::new()).unwrap();
        let (search, context) = session.solver().inside();
        let mut planted = Planted { facts, solution: search.model().clone(), context };
        assert!(planted.facts.clone().into_iter().all(|fact| planted.holds(fact)));
        test(&mut planted);
    }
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
        let classes = definitions.into_classes().0;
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
    for_each_problem(160, |planted| {
        let block = planted.block();
        let mut assumed = planted.literals(&block);
        // The lemmas for an occurrence keep some solution, which need not be this one.
        assumed.retain(|&it| !matches!(planted.context.pool[it], Node::Occurs(..)));
        for level in 0..3 {
            let mut encoding = Encoding::unrolled(&block, &block.facts, level, planted.context).unwrap();
            let mut query = Query { block: &block, assumed: &assumed, eliminated: None, z3: &mut z3 };
            let decision = encoding.run(&mut query, planted.context).unwrap();
            assert!(matches!(decision, None | Some(Decision::Sat(_))));
        }
    });
}
