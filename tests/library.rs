//! The library as an embedding program uses it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use acunh::{Count, Error, Formula, MAX_POWER, Modulo, Solver, Sort, Stop, Summand, Term, Verdict};

type Outcome = Result<(), Error>;

fn require_equal(solver: &mut Solver, left: Term, right: Term) -> Outcome {
    let equation = solver.equal(left, right)?;
    solver.assert(equation)
}

/// 21 pigeons in 20 holes, which resolution does not refute in a lifetime.
fn pigeonhole(solver: &mut Solver) -> Result<Formula, Error> {
    let places: Vec<Vec<Formula>> = (0..21).map(|_| (0..20).map(|_| solver.boolean("p")).collect()).collect();
    let mut rules = Vec::new();
    for (number, pigeon) in places.iter().enumerate() {
        rules.push(solver.or(pigeon)?);
        for (&here, &other) in places[..number].iter().flat_map(|earlier| pigeon.iter().zip(earlier)) {
            let both = solver.and(&[here, other])?;
            rules.push(solver.not(both)?);
        }
    }
    solver.and(&rules)
}

#[test]
fn a_handle_of_another_solver_is_refused() {
    let (mut ours, mut theirs) = (Solver::new(), Solver::new());
    let (x, foreign) = (ours.unknown("x"), theirs.unknown("x"));
    let (function, flag) = (theirs.function("f", 1), theirs.boolean("p"));
    assert_eq!(ours.sum(&[x, foreign]), Err(Error::ForeignHandle));
    assert_eq!(ours.apply(function, &[x]), Err(Error::ForeignHandle));
    assert_eq!(ours.assert(flag), Err(Error::ForeignHandle));
    assert_eq!(ours.check_assuming(&[flag]), Err(Error::ForeignHandle));
    assert_eq!(ours.check(), Verdict::Sat);
    assert_eq!(ours.value(foreign).err(), Some(Error::ForeignHandle));
    assert!(ours.model().unwrap().get(foreign).is_none());
}

#[test]
fn a_popped_handle_is_refused_even_when_its_place_is_taken() -> Outcome {
    let mut solver = Solver::new();
    solver.push();
    let popped = solver.unknown("x");
    solver.pop()?;
    let later = solver.constant("a");
    assert_eq!(solver.equal(popped, later), Err(Error::PoppedHandle));
    solver.reset_assertions();
    assert_eq!(solver.h(later), Err(Error::PoppedHandle));
    assert_eq!(solver.pop(), Err(Error::NoScope));
    Ok(())
}

#[test]
fn global_declarations_outlive_their_scope() -> Outcome {
    let mut solver = Solver::new();
    solver.set_global_declarations(true);
    solver.push();
    let (x, a, b) = (solver.unknown("x"), solver.constant("a"), solver.constant("b"));
    require_equal(&mut solver, x, a)?;
    solver.pop()?;
    require_equal(&mut solver, x, b)?;
    assert_eq!((solver.check(), solver.depth()), (Verdict::Sat, 0));
    assert_eq!(solver.value(x)?.to_string(), "b");
    Ok(())
}

#[test]
fn misuse_gives_typed_errors() -> Outcome {
    let mut solver = Solver::new();
    let (x, f, p) = (solver.unknown("x"), solver.function("f", 2), solver.boolean("p"));
    assert_eq!(solver.apply(f, &[x]), Err(Error::Arity { expected: 2, found: 1 }));
    let highest = solver.h_power(MAX_POWER, x)?;
    assert_eq!(solver.h(highest), Err(Error::PowerTooHigh));
    assert_eq!(solver.h_power(usize::MAX, highest), Err(Error::PowerTooHigh));
    assert_eq!(solver.occurs(x, x), Err(Error::NotAConstant));
    let choice = solver.select(p, x, highest)?;
    assert_eq!(solver.asym_equal(x, choice), Err(Error::ChoiceInIrreducible));
    assert_eq!(solver.model().err(), Some(Error::NoModel));
    assert_eq!(solver.check(), Verdict::Sat);
    assert_eq!(solver.unsat_core(), Err(Error::NoCore));
    solver.assert(p)?;
    assert_eq!(solver.holds(p), Err(Error::NoModel));
    let in_span = solver.in_span(x, &[highest])?;
    let outside = solver.not(in_span)?;
    solver.assert(outside)?;
    assert_eq!(solver.count_unifiers(Modulo::ACh), Err(Error::NotAConjunction { assertion: 1 }));
    Ok(())
}

#[test]
fn a_model_gives_terms_truths_and_choices() -> Outcome {
    let mut solver = Solver::new();
    let (x, a, b, p) = (solver.unknown("x"), solver.constant("a"), solver.constant("b"), solver.boolean("p"));
    let choice = solver.select(p, a, b)?;
    require_equal(&mut solver, x, choice)?;
    assert_eq!(solver.check_assuming(&[p])?, Verdict::Sat);
    let (unasserted, model) = (solver.select(p, b, x)?, solver.model()?);
    assert_eq!(solver.value(unasserted)?.to_string(), "b");
    drop(solver);
    assert_eq!((model.get(x).unwrap().to_string().as_str(), model.truth(p)), ("a", Some(true)));
    Ok(())
}

#[test]
fn a_recipe_says_how_a_member_of_a_span_is_made() -> Outcome {
    let mut solver = Solver::new();
    let (x, [a, b, c]) = (solver.unknown("x"), ["a", "b", "c"].map(|name| solver.constant(name)));
    let (ab, bc, ac) = (solver.sum(&[a, b])?, solver.sum(&[b, c])?, solver.sum(&[a, c])?);
    let is_known = solver.in_span(x, &[ab, bc])?;
    solver.assert(is_known)?;
    require_equal(&mut solver, x, ac)?;
    assert_eq!(solver.recipe(x, &[ab, bc]), Err(Error::NoModel));
    assert_eq!(solver.check(), Verdict::Sat);
    assert_eq!(solver.recipe(x, &[ab, b, bc])?, Some(vec![0, 2]));
    assert_eq!(solver.recipe(x, &[ab, b])?, None);
    Ok(())
}

#[test]
fn a_model_has_only_the_parameters_that_it_needs() -> Outcome {
    let mut solver = Solver::new();
    let (x, y, f) = (solver.unknown("x"), solver.unknown("y"), solver.function("f", 1));
    let images = [solver.apply(f, &[x])?, solver.apply(f, &[y])?];
    let differ = solver.distinct(&images)?;
    assert_eq!(solver.check_assuming(&[differ])?, Verdict::Sat);
    let mut values = [solver.value(x)?.to_string(), solver.value(y)?.to_string()];
    values.sort();
    assert_eq!(values, ["0", "@0"]);
    Ok(())
}

#[test]
fn a_kept_model_shows_nothing_from_a_popped_scope() -> Outcome {
    for with_function in [false, true] {
        let mut solver = Solver::new();
        let unknowns: Vec<Term> = (0..12).map(|_| solver.unknown("x")).collect();
        let differ = solver.distinct(&unknowns)?;
        solver.assert(differ)?;
        solver.push();
        let (key, f) = (solver.constant("gone"), solver.function("gone", 1));
        let popped = if with_function { solver.apply(f, &[key])? } else { key };
        require_equal(&mut solver, unknowns[0], popped)?;
        assert_eq!(solver.check(), Verdict::Sat);
        solver.pop()?;
        solver.constant("newcomer");
        assert_eq!(solver.check(), Verdict::Sat);
        assert!(solver.holds(differ)?);
        for &unknown in &unknowns {
            assert!(
                solver.value(unknown)?.summands().all(|summand| matches!(summand.1, Summand::Parameter(_)))
            );
        }
    }
    Ok(())
}

#[test]
fn a_core_names_labels_and_assumptions() -> Outcome {
    let mut solver = Solver::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| solver.boolean(name));
    let (step, not_q) = (solver.implies(p, q)?, solver.not(q)?);
    solver.assert_named("idle", r)?;
    solver.assert_named("step", step)?;
    assert_eq!(solver.check_assuming(&[r, p, not_q])?, Verdict::Unsat);
    let core = solver.unsat_core()?;
    assert_eq!((core.labels(), core.assumptions()), (&["step".to_owned()][..], &[1, 2][..]));
    assert_eq!(solver.check(), Verdict::Sat);
    Ok(())
}

#[test]
fn a_unifier_can_be_taken_apart_and_built_again() -> Outcome {
    let mut solver = Solver::new();
    let (x, y, a, f) =
        (solver.unknown("x"), solver.unknown("y"), solver.constant("a"), solver.function("f", 1));
    let image = solver.apply(f, &[y])?;
    let shifted = solver.h_power(2, image)?;
    let sum = solver.sum(&[a, shifted])?;
    require_equal(&mut solver, x, sum)?;
    assert_eq!(solver.count_unifiers(Modulo::ACUNh)?, Count::Finite(1.into()));
    let unifier = solver.unifiers(Modulo::ACUNh)?.next().unwrap()?;
    let value = unifier.get(x).unwrap();
    assert_eq!(value.pretty().to_string(), "a + h^2(f(@0))");
    let summands: Vec<_> = value.summands().collect();
    assert!(
        matches!(summands[..], [(0, Summand::Constant(c)), (2, Summand::Application(g, _))] if c == a && g == f)
    );

    assert_eq!(solver.import(value, &[]), Err(Error::Arity { expected: 1, found: 0 }));
    let rebuilt = solver.import(value, &[y])?;
    let differ = solver.distinct(&[rebuilt, sum])?;
    assert_eq!(solver.check_assuming(&[differ])?, Verdict::Unsat);
    Ok(())
}

#[test]
fn a_shared_value_prints_with_let() -> Outcome {
    let mut solver = Solver::new();
    let (g, mut tower) = (solver.function("g", 2), solver.constant("?t0"));
    for _ in 0..60 {
        tower = solver.apply(g, &[tower, tower])?;
    }
    assert_eq!(solver.check(), Verdict::Sat);
    let text = solver.value(tower)?.to_string();
    assert!(
        text.starts_with("(let ((??t0 (g ?t0 ?t0))) (let ((??t1 (g ??t0 ??t0)))") && text.len() < 3000,
        "{text}"
    );
    Ok(())
}

#[test]
fn a_timeout_and_an_interrupt_each_end_one_query() -> Outcome {
    let mut solver = Solver::new();
    let (hard, easy) = (pigeonhole(&mut solver)?, solver.boolean("q"));
    solver.set_timeout(Some(Duration::from_millis(50)));
    assert_eq!(solver.check_assuming(&[hard])?, Verdict::Unknown(Stop::Timeout));
    solver.set_timeout(None);

    let (interrupter, has_ended) = (solver.interrupter(), AtomicBool::new(false));
    let verdict = thread::scope(|scope| {
        scope.spawn(|| {
            while !has_ended.load(Ordering::Relaxed) {
                thread::sleep(Duration::from_millis(30));
                interrupter.interrupt();
            }
        });
        let verdict = solver.check_assuming(&[hard]);
        has_ended.store(true, Ordering::Relaxed);
        verdict
    });
    assert_eq!(verdict?, Verdict::Unknown(Stop::Interrupted));
    assert_eq!(solver.check_assuming(&[easy])?, Verdict::Sat);
    Ok(())
}

#[test]
fn solvers_move_to_threads_of_their_own_with_their_z3() {
    // 7 unknowns that differ, each one of `count` constants.
    let start = |count: usize| -> Result<Solver, Error> {
        let mut solver = Solver::new();
        let unknowns: Vec<Term> = (0..7).map(|_| solver.unknown("x")).collect();
        let constants: Vec<Term> = (0..count).map(|_| solver.constant("c")).collect();
        let mut rules = vec![solver.distinct(&unknowns)?];
        for &unknown in &unknowns {
            let options: Result<Vec<_>, _> =
                constants.iter().map(|&constant| solver.equal(unknown, constant)).collect();
            rules.push(solver.or(&options?)?);
        }
        let all = solver.and(&rules)?;
        solver.assert(all)?;
        Ok(solver)
    };
    let threads = [6, 7, 6].map(|count| {
        let mut solver = start(count).unwrap();
        thread::spawn(move || (solver.check(), solver))
    });
    let [first, second, third] = threads.map(|thread| thread.join().unwrap());
    assert_eq!([first.0, second.0, third.0], [Verdict::Unsat, Verdict::Sat, Verdict::Unsat]);
    assert!(first.1.statistics().iter().any(|(name, count)| name == "z3-checks" && count > 0.0));
}

#[test]
fn sorts_and_rules_are_declared_and_checked() -> Result<(), Error> {
    let mut solver = Solver::new();
    let name = solver.subsort("Name", &[])?;
    let (x, y) = (solver.sorted_unknown("x", name)?, solver.unknown("y"));
    let (own, owner) = (solver.sorted_function("own", &[name], Sort::TERM)?, solver.function("owner", 1));
    let ill_sorted = Error::IllSorted { argument: 0, expected: "Name".into(), found: "Term".into() };
    assert_eq!(solver.apply(own, &[y]), Err(ill_sorted));

    let variable = solver.variable("v", name)?;
    let key = solver.apply(own, &[variable])?;
    let left = solver.apply(owner, &[key])?;
    solver.rule(left, variable)?;
    let open = solver.equal(left, x)?;
    assert_eq!(solver.assert(open), Err(Error::VariableOutsideRule));

    let asked = solver.apply(owner, &[y])?;
    let equation = solver.equal(asked, x)?;
    assert_eq!(solver.check_assuming(&[equation])?, Verdict::Sat);
    let value = solver.value(y)?;
    assert_eq!((value.to_string().as_str(), value.parameter_sort(0)), ("(own (as @0 Name))", name));
    let (imported, built) = (solver.import(&value, &[x])?, solver.apply(own, &[x])?);
    assert_eq!(solver.value(imported)?.to_string(), solver.value(built)?.to_string());

    let zero = solver.zero();
    assert!(matches!(solver.rule(left, zero), Err(Error::NotConfluent { .. })));
    assert_eq!(solver.value(y)?.pretty().to_string(), "own(@0:Name)", "a failed call keeps the model");
    Ok(())
}

#[test]
fn thirty_destructors_take_few_theory_checks() -> Result<(), Error> {
    let mut solver = Solver::new();
    let [enc, dec] = ["E", "D"].map(|name| solver.function(name, 1));
    let variable = solver.variable("v", Sort::TERM)?;
    for (outer, inner) in [(enc, dec), (dec, enc)] {
        let inner = solver.apply(inner, &[variable])?;
        let left = solver.apply(outer, &[inner])?;
        solver.rule(left, variable)?;
    }
    let (a, unknowns) = (solver.constant("a"), ["x", "y"].map(|name| solver.unknown(name)));
    let mut chains = unknowns;
    for _ in 0..30 {
        for chain in &mut chains {
            let masked = solver.sum(&[*chain, a])?;
            *chain = solver.apply(dec, &[masked])?;
        }
    }
    let (solved, collide) = (solver.equal(chains[0], a)?, solver.equal(chains[0], chains[1])?);
    let differ = solver.distinct(&unknowns)?;
    for (assumptions, verdict) in [([solved, differ], Verdict::Sat), ([collide, differ], Verdict::Unsat)] {
        assert_eq!(solver.check_assuming(&assumptions)?, verdict);
        assert!(solver.statistics().iter().any(|(name, count)| name == "branches" && count < 1000.0));
    }
    Ok(())
}
