//! The attacker through the library: derivations, the kinds of h, and the uses that are refused.

use acunh::expression::{Expression, Problem, Statement};
use acunh::{
    Derivation, Error, HomomorphismKind, Modulo, Session, Settings, Solver, Sort, Step, Term, Verdict,
};

/// Builds what each step makes. A division is checked instead, by way of the target.
fn replay(derivation: &Derivation, target: Term, known: &[Term], solver: &mut Solver) -> Result<bool, Error> {
    let (mut made, mut goal) = (Vec::new(), target);
    for step in derivation.steps() {
        let parts = Vec::from_iter(step.premises().iter().map(|&premise| made[premise]));
        made.push(match step {
            Step::Known(place) => known[*place],
            Step::Parameter(_) => panic!("the problem needs no fresh value"),
            Step::Sum(_) => solver.sum(&parts)?,
            Step::Power { power, .. } => solver.h_power(*power, parts[0])?,
            Step::Apply(function, _) => solver.apply(*function, &parts)?,
            Step::Divide { powers, .. } => {
                let multiples = powers.iter().map(|&power| solver.h_power(power, target));
                let multiples = multiples.collect::<Result<Vec<_>, _>>()?;
                goal = solver.sum(&multiples)?;
                parts[0]
            }
        });
    }
    let equation = solver.equal(goal, made[made.len() - 1])?;
    solver.holds(equation)
}

#[test]
fn a_derivation_replays_and_only_the_right_kind_has_one() -> Result<(), Error> {
    for kind in [HomomorphismKind::Private, HomomorphismKind::Public, HomomorphismKind::Divisible] {
        let mut solver = Solver::new();
        solver.declare_homomorphism("double", kind)?;
        let mix = solver.public_commutative_function("mix", Sort::TERM, Sort::TERM)?;
        let (a, secret) = (solver.constant("a"), solver.constant("secret"));
        let (far, doubled) = (solver.h_power(100, a)?, solver.h(secret)?);
        let pad = solver.apply(mix, &[far, a])?;
        let known = [a, solver.sum(&[secret, doubled, pad])?];
        assert_eq!(solver.check(), Verdict::Sat);
        let expected = [kind != HomomorphismKind::Private, kind == HomomorphismKind::Divisible];
        for (target, expected) in [pad, secret].into_iter().zip(expected) {
            let derivation = solver.derivation(target, &known)?;
            assert_eq!(derivation.is_some(), expected);
            if let Some(derivation) = derivation {
                assert!(replay(&derivation, target, &known, &mut solver)?);
                assert!(matches!(derivation.display(&[""; 0]).err(), Some(Error::Arity { .. })));
            }
        }
    }
    Ok(())
}

#[test]
fn a_deep_derivation_is_shared_and_needs_no_stack() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (f, a) = (solver.public_function("f", &[Sort::TERM; 2], Sort::TERM)?, solver.constant("a"));
    let target = (0..20_000).try_fold(a, |term, _| solver.apply(f, &[term, term]))?;
    assert_eq!(solver.check(), Verdict::Sat);
    let derivation = solver.derivation(target, &[a])?.unwrap();
    assert_eq!(derivation.steps().len(), 20_001);
    assert!(derivation.display(&["a"])?.to_string().len() < 1_000_000);
    Ok(())
}

#[test]
fn a_derivation_past_the_limit_is_an_error() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (a, b) = (solver.constant("a"), solver.constant("b"));
    let (both, mut known) = (solver.sum(&[a, b])?, Vec::new());
    for constant in [a, b] {
        let raised = solver.h(constant)?;
        known.push(solver.sum(&[constant, raised])?);
    }
    // h^n + 1 is h + 1 times the sum of all n lower powers.
    let far = solver.h_power(600_000, both)?;
    let target = solver.sum(&[both, far])?;
    assert_eq!(solver.check(), Verdict::Sat);
    assert_eq!(solver.derivation(target, &known).err(), Some(Error::DerivationTooLarge));
    assert!(solver.derivation(known[0], &known)?.is_some());
    Ok(())
}

#[test]
fn a_refused_use_changes_nothing() -> Result<(), Error> {
    let mut solver = Solver::new();
    assert_eq!(solver.public_function("c", &[], Sort::TERM), Err(Error::PublicConstant));
    let (x, a) = (solver.unknown("x"), solver.constant("a"));
    let (f, v) = (solver.public_function("f", &[Sort::TERM], Sort::TERM)?, solver.variable("v", Sort::TERM)?);
    let sent = solver.deducible(x, &[a])?;
    solver.assert(sent)?;
    assert_eq!(solver.check(), Verdict::Sat);

    let denial = solver.not(sent)?;
    assert!(matches!(solver.assert(denial), Err(Error::NegatedDeducible(_))));
    assert!(matches!(solver.check_assuming(&[denial]), Err(Error::NegatedDeducible(_))));
    let listed = Some(Error::ListedDeducible { assertion: 0 });
    assert_eq!(solver.count_unifiers(Modulo::ACh).err(), listed);
    assert_eq!(solver.solution_automaton().err(), listed);
    assert_eq!(solver.declare_homomorphism("h", HomomorphismKind::Private), Err(Error::LateHomomorphismKind));
    let (left, right) = (solver.apply(f, &[v])?, solver.sum(&[v, a])?);
    assert_eq!(solver.rule(left, right), Err(Error::PublicBuildingRule("f".into())));
    assert_eq!(solver.holds(denial), Ok(false));
    Ok(())
}

#[test]
fn a_problem_keeps_the_kind_of_h_when_it_is_replayed() -> Result<(), acunh::expression::Error> {
    let script = "(declare-homomorphism crc :private) (declare-fun f (Term) Term :public)
        (declare-free a Term) (assert (deducible (f a) a))";
    let mut problem = Problem::new("h")?;
    problem.state(Statement::parse(script)?)?;
    let declared = problem.statements().iter().filter_map(|statement| match statement {
        Statement::Declare(symbol) => Some(symbol.clone()),
        _ => None,
    });
    let doubles = Expression::parse("(deducible (h a) a)", &Vec::from_iter(declared))?;
    let mut copy = problem.replay(usize::MAX)?;
    assert_eq!((copy.check(&[])?, copy.check(&[doubles])?), (Verdict::Sat, Verdict::Unsat));
    Ok(())
}

#[test]
fn a_derivation_is_printed_for_people() {
    let script = "(declare-homomorphism h :divisible) (declare-fun f (Term Term) Term :public)
        (declare-free a Term) (declare-free b Term) (check-sat)
        (get-derivation a (+ (h a) a b) b) (get-derivation (f (+ a b) ((_ h 2) b)) (+ a b) b) (get-derivation a)";
    let mut output = Vec::new();
    Session::with_settings(Settings::default().pretty(true)).run("", script.as_bytes(), &mut output).unwrap();
    let expected = "sat\na = ((h(a) + a + b) + b) / (h + 1)\nf(a + b, h^2(b)) = f(a + b, h^2(b))\nnone\n";
    assert_eq!(String::from_utf8(output).unwrap(), expected);
}
