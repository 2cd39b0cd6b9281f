//! Many easy queries: as a stream, incrementally, and in one large script.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::families::{Random, colour_sat, nested, planted, x};
use crate::peers::maude;
use crate::problem::Literal::{self, AsymEqual, Distinct, Equal};
use crate::problem::{Problem, Sum, apply, constant, total, unknown};
use crate::process::{is_installed, solve};

const QUERIES: usize = 5000;
const ROUNDS: usize = 1000;
/// Solving afresh is timed on this many of the rounds.
const FRESH_ROUNDS: usize = 20;

/// A round's assertion, about two unknowns of the base.
type Assertion = fn([Sum; 2]) -> Literal;
/// A script of any size.
type Script<'a> = &'a dyn Fn(usize) -> String;

fn in_scope(commands: String) -> String {
    format!("(push 1)\n{commands}(check-sat)\n(pop 1)\n")
}

/// Small equations without h, of the kind that a protocol step gives.
pub fn stream() {
    let random = &mut Random::seed_from_u64(0);
    let leaves = [x(0), x(1), x(2), constant("a"), constant("b"), constant("c")];
    let mut side = || {
        let hashed = apply([leaves.choose(random).unwrap().clone()]);
        total(leaves.choose_multiple(random, 2).cloned().chain(random.random_bool(0.5).then_some(hashed)))
    };
    let problems: Vec<Problem> = (0..QUERIES).map(|_| Problem(vec![AsymEqual(side(), side())])).collect();
    let ours = solve(&problems.iter().map(|problem| in_scope(problem.script())).collect::<String>());
    print!("{QUERIES} small queries: acunh {:.3} s", ours.seconds);
    if let Some((verdicts, seconds)) =
        is_installed("maude").then(|| maude::decide_all(&problems, Duration::from_secs(600))).flatten()
    {
        assert!(ours.output.lines().eq(verdicts), "acunh and Maude disagree");
        print!(", Maude {seconds:.2} s, ratio {:.1}", seconds / ours.seconds);
    }
    println!();
}

fn link(i: usize, next: Sum) -> Literal {
    AsymEqual(total([x(i).h(1), constant("a")]), total([next, unknown(format!("y{i}"))]))
}

fn independent(n: usize, _: &mut Random) -> Vec<Literal> {
    (0..n).map(|i| link(i, x(i))).collect()
}

/// Rounds of push, one assertion, check and pop over 200 equations, against solving each afresh.
pub fn incremental() {
    let random = &mut Random::seed_from_u64(0);
    let bases = [
        ("independent", independent(200, random)),
        ("chain", (0..200).map(|i| link(i, x(i + 1))).collect()),
        ("tower", nested(100, random)[..200].to_vec()),
        ("colouring", colour_sat(87, random)),
        ("planted", planted(300, random)),
    ];
    println!(
        "| Base | Assertion | Incremental, ms a round | Afresh, ms a round | Ratio |\n|---|---|---:|---:|---:|"
    );
    for (name, base) in bases {
        let base = Problem(base);
        let old: Vec<Sum> = base
            .atoms()
            .into_iter()
            .filter(|atom| atom.name().starts_with('x'))
            .map(|atom| atom.clone().into())
            .collect();
        let kinds: [(&str, Assertion); 3] = [
            ("new names", |[a, _]| {
                AsymEqual(total([a, constant("key"), constant("key").h(1)]), total(["u", "v"].map(unknown)))
            }),
            ("x ≠ h(y)", |[a, b]| Distinct(a, b.h(1))),
            ("x = y", |[a, b]| Equal(a, b)),
        ];
        // Denying a planted value can leave a problem that does not end in any practical time.
        for (kind, assertion) in kinds.into_iter().take(if name == "planted" { 1 } else { 3 }) {
            let declarations = "(declare-var u Term) (declare-var v Term) (declare-free key Term)";
            let mut round = || {
                format!("{declarations} (assert {})\n", assertion(old.choose_multiple_array(random).unwrap()))
            };
            let rounds: Vec<String> = (0..ROUNDS).map(|_| round()).collect();
            let kept = solve(&(base.script() + &rounds.iter().cloned().map(in_scope).collect::<String>()));
            let afresh = solve(
                &rounds[..FRESH_ROUNDS]
                    .iter()
                    .map(|round| base.script() + round + "(check-sat) (reset)\n")
                    .collect::<String>(),
            );
            assert!(kept.output.starts_with(&afresh.output), "the verdicts differ over {name}");
            let [kept, afresh] = [kept.seconds / ROUNDS as f64, afresh.seconds / FRESH_ROUNDS as f64]
                .map(|seconds| 1000.0 * seconds);
            println!("| {name} | {kind} | {kept:.3} | {afresh:.1} | {:.1} |", afresh / kept);
        }
    }
}

/// How the time grows when the script is ten times as large.
pub fn growth() {
    let whole = |build: fn(usize, &mut Random) -> Vec<Literal>, size| {
        Problem(build(size, &mut Random::seed_from_u64(0))).script() + "(check-sat)"
    };
    let rounds = |count: usize| {
        let round = |i: usize| {
            in_scope(format!(
                "(declare-var u{i} Term) (declare-free k{i} Term) (assert (asym= (+ x{} k{i}) (+ u{i} a)))",
                i % 200
            ))
        };
        whole(independent, 200) + &(0..count).map(round).collect::<String>()
    };
    let scripts: [(&str, usize, Script); 3] = [
        ("nested", 1000, &|size| whole(nested, size)),
        ("independent equations", 10_000, &|size| whole(independent, size)),
        ("rounds with new names", 10_000, &rounds),
    ];
    println!("| Script | Size | Seconds | At ten times the size | Ratio |\n|---|---:|---:|---:|---:|");
    for (name, size, script) in scripts {
        let [small, large] = [size, 10 * size].map(|size| solve(&script(size)).seconds);
        println!("| {name} | {size} | {small:.3} | {large:.3} | {:.1} |", large / small);
    }
}
