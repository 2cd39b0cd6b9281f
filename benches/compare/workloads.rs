//! Many easy queries: as a stream, incrementally, and in one large script.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::Random;
use crate::families::equations::{colour_sat, nested, planted, x};
use crate::peers::maude;
use crate::problem::Literal::{self, AsymEqual, Distinct, Equal};
use crate::problem::{Problem, Sum, apply, constant, total, unknown};
use crate::process::is_installed;
use crate::scramble::scrambled;
use crate::script::{Command, Declaration, Script};
use crate::solver::run_workload;

const QUERIES: usize = 5000;
const ROUNDS: usize = 1000;
/// Solving afresh is timed on this many of the rounds.
const FRESH_ROUNDS: usize = 20;

/// A round's assertion, about two unknowns of the base.
type Assertion = fn([Sum; 2]) -> Literal;
/// Writes a script of any size, scrambled.
type Writer<'a> = &'a dyn Fn(usize, &mut Random) -> String;

/// Checks each script between a `push` and a `pop`.
fn in_scopes(scripts: &[Script], random: &mut Random) -> String {
    scripts
        .iter()
        .map(|script| format!("(push 1)\n{}(check-sat)\n(pop 1)\n", scrambled(script, random)))
        .collect()
}

/// One assertion, which may use these new names beside those of the base.
fn round(unknowns: &[&str], key: &str, assertion: Literal) -> Script {
    let unknowns = unknowns.iter().map(|&name| Declaration::Unknown(name.to_owned()));
    let declarations = unknowns.chain([Declaration::Constant(key.to_owned())]).map(Command::Declare);
    Script(declarations.chain([Command::Assert((&assertion).into())]).collect())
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
    let scripts: Vec<Script> = problems.iter().map(Problem::script).collect();
    let ours = run_workload(|random| in_scopes(&scripts, random));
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
        let base = base.script();
        let kinds: [(&str, Assertion); 3] = [
            ("new names", |[a, _]| {
                AsymEqual(total([a, constant("key"), constant("key").h(1)]), total(["u", "v"].map(unknown)))
            }),
            ("x ≠ h(y)", |[a, b]| Distinct(a, b.h(1))),
            ("x = y", |[a, b]| Equal(a, b)),
        ];
        // Denying a planted value can leave a problem that does not end in any practical time.
        for (kind, assertion) in kinds.into_iter().take(if name == "planted" { 1 } else { 3 }) {
            let rounds: Vec<Script> = (0..ROUNDS)
                .map(|_| round(&["u", "v"], "key", assertion(old.choose_multiple_array(random).unwrap())))
                .collect();
            let kept = run_workload(|random| scrambled(&base, random) + &in_scopes(&rounds, random));
            let afresh = run_workload(|random| {
                let base = scrambled(&base, random);
                let whole = |round| format!("{base}{}(check-sat) (reset)\n", scrambled(round, random));
                rounds[..FRESH_ROUNDS].iter().map(whole).collect()
            });
            assert!(kept.output.starts_with(&afresh.output), "the verdicts differ over {name}");
            let [kept, afresh] = [kept.seconds / ROUNDS as f64, afresh.seconds / FRESH_ROUNDS as f64]
                .map(|seconds| 1000.0 * seconds);
            println!("| {name} | {kind} | {kept:.3} | {afresh:.1} | {:.1} |", afresh / kept);
        }
    }
}

/// How the time grows when the script is ten times as large.
pub fn growth() {
    let whole = |build: fn(usize, &mut Random) -> Vec<Literal>, size, random: &mut Random| {
        scrambled(&Problem(build(size, &mut Random::seed_from_u64(0))).script(), random) + "(check-sat)\n"
    };
    let rounds = |count: usize, random: &mut Random| {
        let numbered = |i: usize| {
            let (u, key) = (format!("u{i}"), format!("k{i}"));
            round(
                &[&u],
                &key,
                AsymEqual(total([x(i % 200), constant(&key)]), total([unknown(&u), constant("a")])),
            )
        };
        whole(independent, 200, random) + &in_scopes(&Vec::from_iter((0..count).map(numbered)), random)
    };
    let scripts: [(&str, usize, Writer); 3] = [
        ("nested", 1000, &|size, random| whole(nested, size, random)),
        ("independent equations", 10_000, &|size, random| whole(independent, size, random)),
        ("rounds with new names", 10_000, &rounds),
    ];
    println!("| Script | Size | Seconds | At ten times the size | Ratio |\n|---|---:|---:|---:|---:|");
    for (name, size, script) in scripts {
        let [small, large] =
            [size, 10 * size].map(|size| run_workload(|random| script(size, random)).seconds);
        println!("| {name} | {size} | {small:.3} | {large:.3} | {:.1} |", large / small);
    }
}
