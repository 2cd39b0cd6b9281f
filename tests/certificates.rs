//! Each `unsat` gets a certificate that checks, and no certificate passes for a script that has a solution.

use std::fs;
use std::process::Command;

use acunh::{Error, HomomorphismKind, Obstacle, Session, Settings, Solver, Sort, Verdict};
use acunh_check::check;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const STORED: [&str; 4] = [
    include_str!("../checker/tests/stored/equations.smt2"),
    include_str!("../checker/tests/stored/theories.smt2"),
    include_str!("../checker/tests/stored/attacker.smt2"),
    include_str!("../checker/tests/stored/games.smt2"),
];

/// The answers, and the certificates if they are wanted.
fn run(script: &str, certifies: bool) -> (String, String) {
    let (mut session, mut output) =
        (Session::with_settings(Settings::default().certificates(certifies)), Vec::new());
    session.run("script", script.as_bytes(), &mut output).unwrap();
    (String::from_utf8(output).unwrap(), session.take_certificates())
}

/// The snapshot scripts with an `unsat` that the rules cannot prove, and why.
const OUT_OF_REACH: [(&str, Obstacle); 2] =
    [("deep-openings.smt2", Obstacle::Deduction), ("divisibility.smt2", Obstacle::Deduction)];

fn certify(script: &str) -> usize {
    certify_but_for(script, None)
}

/// Each `unsat` is certified, but for those that meet the obstacle or follow a failed command. Gives their number.
fn certify_but_for(script: &str, obstacle: Option<Obstacle>) -> usize {
    let (answers, certificates) = run(script, true);
    let excused = answers.matches("does not state").count()
        + obstacle.map_or(0, |it| answers.matches(&it.to_string()).count());
    let refuted = answers.lines().filter(|&line| line == "unsat").count() - excused;
    let checks =
        if refuted == 0 { Ok(Vec::new()) } else { check(script.as_bytes(), certificates.as_bytes()) };
    assert_eq!(checks.map(|checks| checks.len()), Ok(refuted), "{script}\n{answers}");
    refuted
}

#[test]
fn each_unsat_of_the_snapshot_scripts_is_certified() {
    let folders =
        fs::read_dir("tests/scripts").unwrap().map(|it| it.unwrap().path()).chain(["examples".into()]);
    let files = folders.flat_map(|folder| fs::read_dir(folder).unwrap()).map(|it| it.unwrap().path());
    let scripts = files.filter(|path| path.extension().is_some_and(|it| it == "smt2"));
    let certified = scripts.map(|path| {
        let obstacle = OUT_OF_REACH.iter().find(|entry| path.ends_with(entry.0)).map(|entry| entry.1);
        certify_but_for(&fs::read_to_string(path).unwrap(), obstacle)
    });
    assert!(certified.sum::<usize>() >= 40);
}

#[test]
fn the_stored_scripts_are_still_certified() {
    for script in STORED {
        assert_eq!(certify(script), script.matches("(check-sat").count());
    }
}

/// With a private h, the attacker may be able to compose an atom, but never h of it.
#[test]
fn a_form_may_look_at_a_public_atom_under_a_private_h() {
    let script =
        "(declare-homomorphism h :private) (declare-free k Term) (declare-free s Term) (declare-free b Term)
        (declare-fun seal (Term) Term :public) (declare-fun show (Term) Term :public)
        (declare-fun coat (Term) Term :public) (declare-var x Term) (assert (asym= (+ x k) (seal (show s))))
        (assert (deducible s (seal (show s)) (+ x (h x) b s) (coat s))) (check-sat)";
    assert_eq!(certify(script), 1);
}

#[test]
fn learning_and_common_equations_keep_certificates_short() {
    let each = |count: usize, text: &dyn Fn(usize) -> String| String::from_iter((0..count).map(text));
    let pigeons = each(7, &|p| each(6, &|hole| format!("(declare-var p{p}.{hole} Bool)")))
        + &each(7, &|p| format!("(assert (or {}))", each(6, &|hole| format!(" p{p}.{hole}"))))
        + &each(6, &|hole| {
            each(7, &|p| each(p, &|q| format!("(assert (not (and p{p}.{hole} p{q}.{hole})))")))
        });
    assert_eq!(certify(&(pigeons + "(check-sat)")), 1);
    let link = |i: usize, via: &str| format!("(and (= x{i} {via}{i}) (= {via}{i} x{}))", i + 1);
    let diamonds =
        each(41, &|i| format!("(declare-var x{i} Term) (declare-var y{i} Term) (declare-var z{i} Term)"))
            + &each(40, &|i| format!("(assert (or {} {}))", link(i, "y"), link(i, "z")));
    assert_eq!(certify(&(diamonds + "(assert (distinct x0 x40)) (check-sat)")), 1);
}

/// Changes that a certificate's assertions survive, as they are made in both texts or only in the declarations. So it
/// is left to the other rules to refuse.
fn mutants(script: &str, certificate: &str) -> Vec<(String, String)> {
    let mut mutants = Vec::new();
    for (old, new) in [
        ("declare-free", "declare-var"),
        (") Term)", ") Term :public)"),
        ("(Term Term) Term", "(Term Term) Term :commutative"),
        (" :commutative", ""),
        (" :private", ""),
        (" :private", " :divisible"),
        ("(pop)", "(pop) (declare-homomorphism h :divisible)"),
        ("(sdec k (senc k m)) m)", "(sdec (hash k) (senc k m)) m)"),
        ("(sdec k (senc k m)) m)", "(sdec k (senc k m)) m) (declare-rule ((m Term)) (hash (hash m)) m)"),
        ("(sdec k (senc k m)) m)", "(sdec k (senc k m)) m) (declare-rule () (hash iv) key)"),
        ("(declare-free a ", "(declare-rule ((v Term)) (f v) v) (declare-free a "),
        ("(declare-free a ", "(declare-rule ((v Term)) (f (f v)) v) (declare-free a "),
        ("Name Block)", "Name Block :sums)"),
        ("Name Block)", "Name Block) (declare-subsort Sum Name :sums)"),
        ("Key Msg)", "Key Name)"),
        ("Key Msg)", "Key Block)"),
        ("(declare-var who", "(declare-subsort Both Name Key) (declare-var who"),
        ("(declare-var who", "(declare-fun own (Name) Key) (declare-var who"),
        ("who Name", "who Block"),
        ("l Key", "l Msg"),
        ("(greet n) n", "(greet (greet n)) n"),
    ] {
        let replaced = |(at, _)| {
            (format!("{}{new}{}", &script[..at], &script[at + old.len()..]), certificate.to_owned())
        };
        mutants.extend(script.match_indices(old).map(replaced));
    }
    let names = ["a", "b", "x", "y", "alice", "bob", "key", "secret", "iv"];
    let names =
        Vec::from_iter(names.into_iter().filter(|name| certificate.contains(&format!("symbol {name})"))));
    for (old, new) in
        names.iter().flat_map(|old| names.iter().map(move |new| (old, new))).filter(|it| it.0 != it.1)
    {
        let renamed = |line: &str| match line.starts_with("(check") {
            true => [" ", ")"].iter().fold(line.to_owned(), |it, end| {
                it.replace(&format!(" {old}{end}"), &format!(" {new}{end}"))
            }),
            false => line.to_owned(),
        };
        let certificate = certificate.replace(&format!("symbol {old})"), &format!("symbol {new})"));
        mutants.push((script.split_inclusive('\n').map(renamed).collect(), certificate));
    }
    mutants
}

/// Replaces, drops or negates a word, or drops a line.
fn damaged(certificate: &str, random: &mut ChaCha8Rng) -> String {
    let mut words = Vec::from_iter(certificate.split_inclusive([' ', ')', '(', '\n']).map(String::from));
    for _ in 0..random.random_range(1..=3) {
        let (place, other) = (random.random_range(6..words.len()), words.choose(random).unwrap().clone());
        let end = words[place].pop().map(String::from).unwrap_or_default();
        words[place] = match random.random_range(0..4) {
            0 => String::new(),
            1 => words[place].strip_prefix('-').map_or(format!("-{}", words[place]), String::from),
            2 => format!(
                "{}{}",
                words[place].trim_end_matches(|it: char| it.is_ascii_digit()),
                random.random_range(0..8)
            ),
            _ => other.trim_end_matches([' ', ')', '(', '\n']).to_owned(),
        } + &end;
    }
    words.concat()
}

#[test]
fn no_certificate_passes_for_a_satisfiable_mutant_however_it_is_damaged() {
    let (mut random, mut satisfiable, mut refused_by_a_theory) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for whole in STORED {
        let lines = Vec::from_iter(whole.split_inclusive('\n'));
        for kept in (0..lines.len()).filter(|&line| lines[line].starts_with("(check")) {
            let script = String::from_iter(
                lines[..kept].iter().filter(|it| !it.starts_with("(check")).chain([&lines[kept]]).copied(),
            );
            let certificate = run(&script, true).1;
            // A damaged certificate may still be right. It must not make the checker panic.
            (0..50)
                .for_each(|_| drop(check(script.as_bytes(), damaged(&certificate, &mut random).as_bytes())));
            for (mutant, certificate) in mutants(&script, &certificate) {
                if run(&mutant, false).0.lines().last() != Some("sat") {
                    continue;
                }
                let refusal =
                    check(mutant.as_bytes(), certificate.as_bytes()).expect_err(&mutant).to_string();
                satisfiable += 1;
                refused_by_a_theory +=
                    usize::from(refusal.contains("step n") && !refusal.contains("(assertion)"));
                for _ in 0..30 {
                    let damaged = damaged(&certificate, &mut random);
                    assert!(check(mutant.as_bytes(), damaged.as_bytes()).is_err(), "{mutant}\n{damaged}");
                }
            }
        }
    }
    assert!(satisfiable >= 50 && refused_by_a_theory >= 50, "{satisfiable} {refused_by_a_theory}");
}

#[test]
fn get_proof_answers_for_the_last_check() {
    let script = "(declare-var |x y| Term) (check-sat) (reset) (declare-var |x y| Term) (declare-free a Term)
        (push) (assert (= (h |x y|) a)) (check-sat) (get-unsat-core) (get-proof) (pop) (get-proof)";
    let answers = run(script, false).0;
    let certificate =
        answers.strip_prefix("sat\nunsat\n()\n").unwrap().strip_suffix("unsupported\n").unwrap();
    assert_eq!(check(script.as_bytes(), certificate.as_bytes()), Ok(vec![2]));
    assert!(
        run("(assert p) (assert false) (check-sat) (get-proof)", false)
            .0
            .contains("does not state this problem")
    );
}

#[test]
fn the_flag_writes_a_file_and_spares_the_script() {
    let folder = tempfile::TempDir::new().unwrap();
    let acunh = |arguments: &[&str]| {
        Command::new(env!("CARGO_BIN_EXE_acunh"))
            .current_dir(&folder)
            .args(arguments)
            .output()
            .unwrap()
            .status
            .code()
    };
    fs::write(folder.path().join("script"), STORED[0]).unwrap();
    assert_eq!(acunh(&["--proof", "out", "script"]), Some(0));
    assert!(check(STORED[0].as_bytes(), &fs::read(folder.path().join("out")).unwrap()).is_ok());
    assert_eq!(acunh(&["--proof", "./script", "script"]), Some(1));
    assert_eq!(acunh(&["--proof", "missing/out", "script"]), Some(1));
    assert_eq!(acunh(&["--proof", "out", "script", "script"]), Some(2));
    assert_eq!(fs::read_to_string(folder.path().join("script")).unwrap(), STORED[0]);
}

#[test]
fn the_library_writes_the_script_too_whatever_the_names_are() -> Result<(), Error> {
    let mut solver = Solver::new();
    assert_eq!(solver.certificate(), Err(Error::NoRefutation));
    solver.declare_homomorphism("mask", HomomorphismKind::Divisible)?;
    let key = solver.subsort("Bool", &[Sort::TERM])?;
    let (enc, dec) = (
        solver.public_function("+", &[key, Sort::TERM], Sort::TERM)?,
        solver.public_function("h", &[key, Sort::TERM], Sort::TERM)?,
    );
    let (k, m) = (solver.variable("a", key)?, solver.variable("a", Sort::TERM)?);
    let sealed = solver.apply(enc, &[k, m])?;
    let opened = solver.apply(dec, &[k, sealed])?;
    solver.rule(opened, m)?;
    let (k, secret) = (solver.sorted_constant("@a|", key)?, solver.constant("$1"));
    let (sealed, masked) = (solver.apply(enc, &[k, secret])?, solver.h(secret)?);
    let learns = solver.deducible(masked, &[sealed])?;
    solver.assert(learns)?;
    assert_eq!(solver.check(), Verdict::Unsat);
    let certificate = solver.certificate()?;
    assert_eq!(check(certificate.script().as_bytes(), certificate.text().as_bytes()), Ok(vec![1]));
    assert_eq!(run(certificate.script(), false).0, "unsat\n");
    Ok(())
}

#[test]
fn an_unsat_without_a_certificate_says_why() {
    let hidden =
        "(declare-free a Term) (declare-var x Term) (assert (deducible x)) (assert (occurs a x)) (check-sat)";
    let (answers, certificates) = run(hidden, true);
    assert!(
        answers.starts_with("unsat\n(error") && answers.contains(&Obstacle::Deduction.to_string()),
        "{answers}"
    );
    assert_eq!(certificates, "");
}
