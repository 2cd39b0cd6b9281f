//! Whole sets of unifiers, in both orders, beside Maude's `variant unify`.

use std::time::Duration;

use crate::families::equations::x;
use crate::peers::maude;
use crate::problem::Literal::{AsymEqual, Equal};
use crate::problem::{Problem, Sum, apply, constant, total};
use crate::process::is_installed;
use crate::scramble::scrambled;
use crate::solver::{members, run_workload};

fn sum(count: usize, summand: impl Fn(usize) -> Sum) -> Sum {
    total((0..count).map(summand))
}

fn a(number: usize) -> Sum {
    constant(format!("a{number}"))
}

pub fn listings() {
    let matching = |n| Equal(sum(n, |i| apply([x(i)])), sum(n, |i| apply([a(i)])));
    let problems = [
        ("3 applications matched", matching(3), 500),
        ("6 applications matched", matching(6), 10),
        ("5 constants among 3 unknowns", AsymEqual(sum(5, a), sum(3, x)), 10),
        (
            "2 applications to sums",
            AsymEqual(
                sum(2, |i| apply([sum(3, |j| a(3 * i + j))])),
                sum(2, |i| apply([sum(2, |j| x(2 * i + j))])),
            ),
            10,
        ),
        (
            "2 unknowns and their hashes",
            Equal(total([sum(2, x), sum(2, |i| apply([x(i)]))]), total([x(2), apply([x(3)])])),
            1,
        ),
    ];
    println!("| Problem | Modulo | Members | acunh, ms | Maude's members | Maude, ms | Ratio |");
    println!("|---|---|---:|---:|---:|---:|---:|");
    for (name, literal, repeats) in problems {
        let problems = Vec::from_iter((0..repeats).map(|_| Problem(vec![literal.clone()])));
        let theirs =
            is_installed("maude").then(|| maude::list_all(&problems, Duration::from_secs(60))).flatten();
        let each = |seconds: f64| 1000.0 * seconds / repeats as f64;
        for modulo in ["ACUNh", "ACh"] {
            let ours = run_workload(|random| {
                let frame = |it: &Problem| {
                    format!("(push 1){}(get-unifiers 1000000)(pop 1)\n", scrambled(&it.script(), random))
                };
                format!(
                    "(set-option :unifiers-modulo {modulo}){}",
                    String::from_iter(problems.iter().map(frame))
                )
            });
            assert_eq!(ours.output.matches(":complete").count(), repeats, "a list did not end");
            let members = members(&ours) / repeats;
            let peer = theirs.map_or("– | – | –".to_owned(), |(members, seconds)| {
                format!("{} | {:.2} | {:.1}", members / repeats, each(seconds), seconds / ours.seconds)
            });
            println!("| {name} | {modulo} | {members} | {:.2} | {peer} |", each(ours.seconds));
        }
    }
}
