//! Terms that belong to no solver, and the problems that take them.

use std::cell::Cell;

use acunh::expression::{Answer, Class, Error, Expression, Kind, Label, Problem, Statement};
use acunh::{Modulo, Stop, Verdict, set_interrupt_hook};

fn symbol(kind: Kind, name: &str, sorts: usize) -> Expression {
    Expression::new(Label::new(kind, Some(name), 0).unwrap(), vec![Expression::top_sort(); sorts]).unwrap()
}

fn problem(text: &str) -> Result<Problem, Error> {
    let mut problem = Problem::new("h")?;
    problem.state(Statement::parse(text)?)?;
    Ok(problem)
}

/// X0 = a, and each later unknown is f of the one before, twice, plus a.
fn doubling_chain(length: usize) -> Result<Problem, Error> {
    let links = (0..length).map(|place| format!(", X{} = f(X{place}, X{place}) + a", place + 1));
    problem(&format!("X0 = a{}", String::from_iter(links)))
}

#[test]
fn a_normal_form_has_one_address() -> Result<(), Error> {
    let symbols =
        [symbol(Kind::Unknown, "x", 1), symbol(Kind::Constant, "a", 1), symbol(Kind::Function, "f", 2)];
    let written = Expression::parse("(+ (h (+ x a)) (f (+ a 0)) (h a))", &symbols)?;
    let plain = Expression::parse("(+ (f a) (h x))", &symbols)?;
    assert_ne!(written, plain);
    assert_eq!(written.normal()?, plain.normal()?);
    let (rows, places) = Expression::to_table(&[written])?;
    assert_eq!(Expression::from_table(rows, &places)?[0].normal()?, plain.normal()?);
    Ok(())
}

#[test]
fn nonsense_is_refused() {
    let (x, p) = (symbol(Kind::Unknown, "x", 1), symbol(Kind::Boolean, "p", 0));
    assert_eq!(
        Expression::new(Kind::Sum, vec![x.clone(), p]),
        Err(Error::Class(Class::Term, Class::Formula))
    );
    assert_eq!(Expression::new(Kind::Equal, vec![x]), Err(Error::Children(Kind::Equal, 1)));
    assert_eq!(Expression::new(Kind::Unknown, vec![Expression::top_sort()]), Err(Error::Name("".into())));
    assert_eq!(Expression::from_table([(Kind::Sum.into(), vec![0])], &[0]), Err(Error::DamagedTable));
}

#[test]
fn the_values_of_a_model_share_their_subterms() -> Result<(), Error> {
    let mut problem = doubling_chain(500)?;
    assert_eq!(problem.check(&[])?, Verdict::Sat);
    let model = problem.model()?;
    let values = model.iter().map(|(_, answer)| match answer {
        Answer::Term(value) => value,
        Answer::Truth(_) => panic!("there is no Boolean unknown"),
    });
    // The constant, and an application and a sum for each link.
    assert_eq!(Expression::below(values, Expression::has_value).len(), 1 + 2 * 500);
    assert_eq!(problem.value(&model[500].0)?, model[500].1);
    Ok(())
}

#[test]
fn an_answer_goes_into_another_problem() -> Result<(), Error> {
    let mut first = problem("h(X) + b =| X + Y")?;
    let unifier = first.unifiers(Modulo::ACUNh)?.next().unwrap()?;
    let [.., Statement::Assert(equation, None)] = first.statements() else { panic!("one equation is last") };
    let fails = Expression::new(Kind::Not, vec![equation.substitute(unifier.substitution)?])?;
    assert_eq!(Problem::new("h")?.check(&[fails])?, Verdict::Unsat);
    Ok(())
}

#[test]
fn a_hook_can_stop_the_reading_of_a_model_at_any_look() -> Result<(), Error> {
    thread_local!(static LOOKS_LEFT: Cell<usize> = const { Cell::new(0) });
    let mut problem = doubling_chain(500)?;
    assert_eq!(problem.check(&[])?, Verdict::Sat);
    let model = problem.model()?;
    set_interrupt_hook(Some(|| LOOKS_LEFT.replace(LOOKS_LEFT.get().saturating_sub(1)) == 0));
    let mut looks = 0;
    while let Err(error) = problem.model() {
        assert_eq!(error, Stop::Interrupted.into());
        looks += 1;
        LOOKS_LEFT.set(looks);
    }
    set_interrupt_hook(None);
    assert!(looks > 10, "{looks}");
    assert_eq!(problem.model()?, model);
    Ok(())
}
