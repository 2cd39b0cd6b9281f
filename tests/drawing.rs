//! Pictures of the solution automaton: their text, their limits, and `--draw`.

use std::fs;

use acunh::{Error, Session, SolutionAutomaton};
use tempfile::TempDir;

mod common;
use common::{NOT_FINITARY, acunh, declare, snapshot};

fn automaton(script: &str) -> Result<SolutionAutomaton, Error> {
    let mut session = Session::new();
    assert_eq!(session.run("script", script.as_bytes(), std::io::sink()).unwrap().errors(), 0);
    session.solution_automaton()
}

fn dot(script: &str) -> String {
    automaton(script).unwrap().to_dot()
}

#[test]
fn the_figure_of_the_paper_without_its_dead_state() {
    snapshot("paper", &dot(NOT_FINITARY));
}

#[test]
fn zeros_restrictions_and_disequalities_are_built_in() {
    let script = "(declare-var x Term) (declare-var y Term) (declare-free a Term)
        (assert (and (= (+ x a) y) (not (occurs a x)) (distinct y (+ a (h x)))))";
    snapshot("restricted", &dot(script));
    snapshot("unconstrained", &dot("(declare-var x Term)"));
}

#[test]
fn without_a_solution_there_is_no_state() {
    let empty = dot(&format!("{NOT_FINITARY}(assert (not (occurs b y)))"));
    assert!(empty.contains("no solution") && !empty.contains("q1"), "{empty}");
    assert_eq!(dot("(assert false)"), empty);
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let renew = "cargo run -- --draw docs/automaton.svg examples/paper.smt2";
    let svg = automaton(include_str!("../examples/paper.smt2")).unwrap().to_svg();
    assert!(svg == include_str!("../docs/automaton.svg"), "renew it with: {renew}");
}

#[test]
fn names_stay_text() {
    let name = "|\"];</text><b>&amp;\\N\n\x1b\u{ffff} 鍵|";
    let shown = r#"|"];</text><b>&amp;\N\n\u{1b}\u{ffff} 鍵|"#;
    let script = format!("(declare-var x Term) (declare-free {name} Term) (assert (= x {name}))");
    let automaton = automaton(&script).unwrap();

    let svg = automaton.to_svg();
    let svg = roxmltree::Document::parse(&svg).unwrap();
    let texts = svg.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text());
    assert_eq!(
        Vec::from_iter(texts),
        [&format!("{{x ↦ {shown}}}"), "start", &format!("x = {shown}"), "0 = 0"]
    );

    let label = r#"q1 [label="x = |\"];</text><b>&amp;amp;\\N\\n\\u{1b}\\u{ffff} 鍵|"];"#;
    assert!(automaton.to_dot().contains(label), "{}", automaton.to_dot());
}

#[test]
fn a_long_path_is_drawn_up_to_the_limit_on_states() {
    let shifted =
        |power| format!("(declare-var x Term) (declare-free a Term) (assert (= x ((_ h {power}) a)))");
    assert!(dot(&shifted(38)).contains("q39 -> q40 [label=\"{x ↦ a}\"]"));
    for power in [39, 1 << 20] {
        assert_eq!(automaton(&shifted(power)).unwrap_err(), Error::AutomatonTooLarge);
    }
}

#[test]
fn a_vast_alphabet_is_never_listed() {
    let ((unknowns, xs), (constants, cs)) =
        (declare("declare-var", "x", 12), declare("declare-free", "c", 32));
    let splits = format!("{unknowns}{constants}(assert (asym= (+ {cs}) (+ {xs})))");
    assert_eq!(automaton(&splits).unwrap_err(), Error::AutomatonTooLarge);
    let fixed: String = (0..12).map(|n| format!("(assert (= x{n} (h c{n})))")).collect();
    assert_eq!(dot(&format!("{unknowns}{constants}{fixed}")).matches(" -> ").count(), 3);
}

#[test]
fn a_problem_too_large_to_write_is_refused() {
    let (unknowns, xs) = declare("declare-var", "x", 20_000);
    let script = format!("{unknowns}(assert (distinct {xs}))");
    assert_eq!(automaton(&script).unwrap_err(), Error::AutomatonTooLarge);
}

#[test]
fn draw_writes_what_is_asserted_at_the_end() {
    let folder = TempDir::new().unwrap();
    let expected = automaton(NOT_FINITARY).unwrap();
    for (name, text) in [("a.dot", expected.to_dot()), ("a.SVG", expected.to_svg())] {
        let path = folder.path().join(name);
        let script = format!("{NOT_FINITARY}(push) (assert false) (check-sat) (pop) (exit) (assert false)");
        let run = acunh(&["--draw", path.to_str().unwrap()], &script);
        assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(0), "unsat\n", ""));
        assert_eq!(fs::read_to_string(path).unwrap(), text);
    }
}

#[test]
fn draw_names_the_cause_of_a_failure_and_keeps_the_old_picture() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("old.svg");
    fs::write(&path, "old").unwrap();
    for (script, cause) in [
        (
            "(declare-fun f (Term) Term) (declare-rule ((t Term)) (f (f t)) t) (assert (= x (f y)))",
            "assertion 2 has an application that a rule may rewrite",
        ),
        ("(assert (in-span x b))", "assertion 2 is not of the kind"),
        ("(assert (= y ((_ h 100) b)))", "the solution automaton is too large to read"),
    ] {
        let run = acunh(&["--draw", path.to_str().unwrap()], &format!("{NOT_FINITARY}{script}"));
        assert!(
            run.stderr.starts_with(&format!("acunh: cannot draw {}: {cause}", path.display())),
            "{run:?}"
        );
        assert_eq!((run.status, &*fs::read_to_string(&path).unwrap()), (Some(1), "old"));
    }
    let run = acunh(&["--draw", folder.path().join("missing/a.svg").to_str().unwrap()], NOT_FINITARY);
    assert!(run.status == Some(1) && run.stderr.contains("no such file or directory"), "{run:?}");
}

/// The picture of a problem over x, y, a and f, in DOT.
fn picture_of(script: &str) -> String {
    let declarations =
        "(declare-var x Term) (declare-var y Term) (declare-free a Term) (declare-fun f (Term) Term)";
    let mut session = acunh::Session::new();
    session.run("script", format!("{declarations} {script}").as_bytes(), &mut Vec::new()).unwrap();
    session.solution_automaton().unwrap().to_dot()
}

#[test]
fn each_case_of_a_problem_with_free_symbols_has_an_automaton() {
    let merged = picture_of("(declare-free b Term) (assert (= (+ (f x) (f y)) (+ (f a) (f b))))");
    for part in ["case 2", "f(x) = f(a)", "{x ↦ a, y ↦ b}", "{x ↦ b, y ↦ a}"] {
        assert!(merged.contains(part) && !merged.contains("case 3"), "{part} in {merged}");
    }
    assert!(picture_of("(assert (and (= x a) (= y (f x))))").contains("{x ↦ a, y ↦ [f(x)]}"));
    for impossible in [
        "(= x (+ a (f x)))",
        "(and (= x (f y)) (= y a) (not (occurs a x)))",
        "(and (= x y) (distinct (+ (f x) (f y)) 0))",
    ] {
        assert!(picture_of(&format!("(assert {impossible})")).contains("no solution"), "{impossible}");
    }
}

#[test]
fn sorts_and_the_name_of_the_homomorphism_are_drawn() {
    let script = "(declare-homomorphism crc) (declare-subsort Block Term :sums) (declare-var u Block)
        (assert (and (= x (crc u)) (= y 0)))";
    let picture = picture_of(script);
    assert!(
        ["u : Block", "@1 : Block", "u ↦ crc(u) + @1"].iter().all(|it| picture.contains(it)),
        "{picture}"
    );
    assert!(!picture.contains("u ↦ a"), "{picture}");
}
