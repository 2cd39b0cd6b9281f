//! Seeded properties of `deducible`, against an oracle that shares nothing with the solver.

mod brute_force;
mod deduction;
mod problem;
mod protocols;
mod shrink;
mod terms;
mod text;
mod theory;
mod value;
mod well_formed;

use std::cell::Cell;
use std::ops::Range;

use problem::{CERTIFIED, Fault, Problem, REFUSED, Verdict, answers};
use terms::Generator;
use text::{Text, call, read};
use theory::Values;

/// The first `count` seeds, or the range that `ACUNH_SEEDS=FIRST..END` gives for a longer run.
fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("ACUNH_SEEDS") else { return 0..count };
    let (first, end) = range.split_once("..").expect("ACUNH_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Checks the problem of each seed, and prints each faulty one, shrunk unless it is a further timeout.
/// Counts the verdicts that are not `unknown`.
fn check_all<T>(
    count: u64,
    generate: impl Fn(&mut Generator) -> (Problem, T),
    check: impl Fn(&Problem, &T) -> Result<Verdict, Fault>,
) -> [usize; 2] {
    let (mut counts, mut faults) = ([0; 3], Vec::new());
    for seed in seeds(count) {
        let (problem, hint) = generate(&mut Generator::new(seed));
        match check(&problem, &hint) {
            Ok(verdict) => counts[verdict as usize] += 1,
            Err(fault) => {
                // Nearly any change keeps a script refused.
                let is_kept = |it: &Problem| fault != REFUSED && check(it, &hint) == Err(fault);
                let is_new = faults.iter().all(|&(_, other)| other != fault);
                let problem = if is_new || !fault.contains("in time") {
                    shrink::shrink(problem, is_kept)
                } else {
                    problem
                };
                println!("; Seed {seed}: {fault}\n{problem}");
                faults.push((seed, fault));
            }
        }
    }
    println!("sat, unsat, unknown: {counts:?}");
    assert!(faults.is_empty(), "{faults:?}");
    let [certified, refuted] = CERTIFIED.take();
    assert!(4 * certified >= 3 * refuted, "{certified} of {refuted} are certified");
    [counts[0], counts[1]]
}

fn against_brute_force(problem: &Problem, _: &()) -> Result<Verdict, Fault> {
    match problem.decide()? {
        Verdict::Unsat if problem.has_small_solution() => Err("unsat, though there is an attack"),
        verdict => Ok(verdict),
    }
}

fn assert_both_verdicts([sat, unsat]: [usize; 2]) {
    assert!(sat > unsat / 10 && unsat > sat / 10, "{sat} sat, {unsat} unsat");
}

#[test]
fn ground_deductions_agree_with_the_oracle() {
    let ground = |generator: &mut Generator| {
        let terms = Vec::from_iter((0..2 + generator.below(6)).map(|_| generator.term("Term", 3)));
        let assertions = vec![call("deducible", [generator.term("Term", 1)].into_iter().chain(terms))];
        (Problem { theory: generator.theory.clone(), assertions }, ())
    };
    assert_both_verdicts(check_all(600, ground, against_brute_force));
}

fn check_planted(count: u64, plant: fn(&mut Generator) -> (Problem, Values)) {
    let planted = |generator: &mut Generator| {
        let (problem, values) = plant(generator);
        assert!(problem.is_solved_by(&values), "{problem}{values:?}");
        (problem, values)
    };
    let [found, _] = check_all(count, planted, |problem, values| match problem.decide()? {
        Verdict::Unsat if problem.is_solved_by(values) => Err("unsat, though there is an attack"),
        verdict => Ok(verdict),
    });
    assert!(found > 0);
}

#[test]
fn a_planted_attack_is_found() {
    check_planted(300, |generator| generator.planted(3));
}

#[test]
fn a_planted_solution_with_many_demands_is_found() {
    check_planted(300, |generator| generator.cramped(false));
}

#[test]
fn a_planted_solution_is_not_denied_where_the_problem_is_not_well_formed() {
    check_planted(100, |generator| generator.cramped(true));
}

#[test]
fn brute_force_finds_no_attack_on_a_small_protocol_that_is_unsat() {
    assert_both_verdicts(check_all(150, |generator| (generator.small(false), ()), against_brute_force));
}

#[test]
fn brute_force_finds_no_attack_where_damage_has_made_it_unsat() {
    assert_both_verdicts(check_all(40, |generator| (generator.damaged(), ()), against_brute_force));
}

#[test]
fn brute_force_agrees_on_knowledge_that_booleans_switch() {
    assert_both_verdicts(check_all(400, |generator| (generator.switched(), ()), against_brute_force));
}

#[test]
fn a_problem_that_is_not_well_formed_gets_no_wrong_answer() {
    assert_both_verdicts(check_all(150, |generator| (generator.small(true), ()), against_brute_force));
}

/// The tests above would say little if brute force were blind, or if few problems had to be decided.
#[test]
fn brute_force_finds_most_attacks_and_most_small_protocols_must_be_decided() {
    let (found, well_formed) = (Cell::new(0), Cell::new(0));
    let generate = |generator: &mut Generator| (generator.small(false), ());
    let [sat, unsat] = check_all(150, generate, |problem, ()| {
        let verdict = problem.decide()?;
        found.set(found.get() + usize::from(verdict == Verdict::Sat && problem.has_small_solution()));
        well_formed.set(well_formed.get() + usize::from(problem.must_be_decided()));
        Ok(verdict)
    });
    println!("{} found, {} well formed", found.get(), well_formed.get());
    assert!(4 * found.get() > 3 * sat && 4 * well_formed.get() > 3 * (sat + unsat));
}

fn mirrored(text: &Text) -> Text {
    let Text::List(mut items) = text.map_arguments(mirrored) else { return text.clone() };
    match text.head() {
        "+" | "and" | "or" | "=" | "distinct" => items[1..].reverse(),
        "deducible" | "in-span" => items[2..].reverse(),
        _ => {}
    }
    Text::List(items)
}

#[test]
fn the_order_of_assertions_and_of_knowledge_does_not_matter() {
    let check = |problem: &Problem, _: &()| {
        let verdict = problem.decide()?;
        let other = problem.with(problem.assertions.iter().rev().map(mirrored).collect()).decide()?;
        if verdict.contradicts(other) { Err("the mirror image has another verdict") } else { Ok(verdict) }
    };
    assert_both_verdicts(check_all(300, |generator| (generator.any(), ()), check));
}

#[test]
fn push_and_pop_answer_as_a_fresh_solver_does() {
    let moves =
        |generator: &mut Generator| (generator.any(), Vec::from_iter((0..14).map(|_| generator.below(1000))));
    let check = |problem: &Problem, moves: &Vec<usize>| {
        let (mut script, mut stack, mut fresh) = (String::new(), Vec::<Vec<Text>>::new(), Vec::new());
        for number in moves {
            let mut absent = problem.assertions.clone();
            absent.retain(|it| !stack.concat().contains(it));
            if !stack.is_empty() && (absent.is_empty() || number % 3 == 0) {
                let levels = 1 + number / 3 % stack.len();
                script += &format!("(pop {levels})");
                stack.truncate(stack.len() - levels);
            } else {
                // Mostly the next ones, which keeps the problem well formed.
                let skipped = usize::from(number % 5 == 0);
                let added = Vec::from_iter(absent.iter().skip(skipped).take(1 + absent.len() / 3).cloned());
                script += "(push 1)";
                script.extend(added.iter().map(|it| format!("(assert {it})")));
                stack.push(added);
            }
            script += "(check-sat) (get-info :reason-unknown)\n";
            fresh.push(problem.with(stack.concat()));
        }
        let output = answers(&problem.theory, &script)?;
        let kept = Vec::from_iter(output.lines().step_by(2).map(Verdict::read));
        if kept.len() != fresh.len() {
            return Err(REFUSED);
        }
        for (kept, fresh) in kept.iter().zip(&fresh) {
            if kept.contradicts(fresh.decide()?) || (*kept == Verdict::Incomplete && fresh.must_be_decided())
            {
                return Err("a scope has another verdict than a fresh solver");
            }
        }
        problem.decide()
    };
    assert_both_verdicts(check_all(100, moves, check));
}

#[test]
fn a_core_is_unsatisfiable_and_each_label_in_it_is_needed() {
    let check = |problem: &Problem, _: &()| {
        let verdict = problem.decide()?;
        let labelled =
            problem.assertions.iter().zip(0..).map(|(it, n)| format!("(assert (! {it} :named n{n}))"));
        let output =
            answers(&problem.theory, &(labelled.collect::<String>() + "(check-sat) (get-unsat-core)"))?;
        let Some(labels) = output.strip_prefix("unsat\n") else {
            let differs = verdict.contradicts(Verdict::read(output.lines().next().unwrap()));
            return if differs { Err("labels change the verdict") } else { Ok(verdict) };
        };
        if labels.starts_with("(error") {
            return Err("unsat has no core");
        }
        let member = |label: &Text| problem.assertions[label.head()[1..].parse::<usize>().unwrap()].clone();
        let core = Vec::from_iter(read(labels)[0].items().iter().map(member));
        if against_brute_force(&problem.with(core.clone()), &())? == Verdict::Sat {
            return Err("the core has a solution");
        }
        for dropped in 0..core.len() {
            let rest = problem.with([&core[..dropped], &core[dropped + 1..]].concat());
            if rest.decide()? == Verdict::Unsat && rest.must_be_decided() {
                return Err("the core has a needless label");
            }
        }
        Ok(verdict)
    };
    assert_both_verdicts(check_all(80, |generator| (generator.any(), ()), check));
}
