//! Problems whose counted work must grow slowly with their size.

use crate::Session;

/// The verdict, and the work that it took.
fn check(script: &str) -> (String, u64) {
    let (mut session, mut output) = (Session::new(), Vec::new());
    session.run("script", format!("{script} (check-sat)").as_bytes(), &mut output).unwrap();
    (String::from_utf8(output).unwrap(), session.solver().inside().1.meter.spent())
}

#[test]
fn a_high_power_that_is_merely_written_down_is_cheap() {
    let problems = [
        ("unsat", "(irreducible (+ x (H y))) (not (irreducible (+ b (h y)))) (= (+ x (h x)) y)"),
        ("sat", "(not (irreducible (+ x (H y)))) (= (+ x (h x)) y) (irreducible (+ x (h x))) (distinct x 0)"),
        (
            "unsat",
            "(irreducible (+ (H y) (h y) (h (h y)))) (asym= x (+ (h y) (h (h y)))) (not (irreducible (+ (H y) x)))",
        ),
        (
            "unsat",
            "(asym= y (+ (H x) z)) (not (irreducible (+ (h x) x))) (irreducible (+ (H x) (h y) (h x)))",
        ),
    ];
    for ((verdict, facts), power) in problems.into_iter().flat_map(|it| [(it, 40), (it, 1000)]) {
        let (answer, work) = check(&format!(
            "(declare-free b Term) (declare-var x Term) (declare-var y Term) (declare-var z Term)
            (define-fun H ((t Term)) Term ((_ h {power}) t)) (assert (and {facts}))"
        ));
        assert_eq!(answer.trim(), verdict, "h^{power}: {facts}");
        assert!(work < 50_000_000, "h^{power}: {facts}: {work}");
    }
}

#[test]
fn a_chain_of_spans_takes_about_linear_work() {
    let work = |length: usize, is_pinned: bool| {
        let link = |i: usize| {
            format!(
                "(declare-free c{i} Term) (declare-var x{i} Term)
                (assert (in-span x{i} x{} c{i})) (assert (distinct x{i} 0))",
                i - 1
            )
        };
        let links = String::from_iter((1..=length).map(link));
        let end = if is_pinned { format!("(assert (= x{length} x0))") } else { String::new() };
        let (answer, work) = check(&format!("(declare-free x0 Term) {links} {end}"));
        assert_eq!(answer, "sat\n");
        work
    };
    for is_pinned in [false, true] {
        let (short, long) = (work(500, is_pinned), work(5000, is_pinned));
        assert!(long < 20 * short, "{is_pinned}: {short} {long}");
    }
}

#[test]
fn a_long_chain_of_spans_may_stand_beside_an_equation() {
    let link = |i: usize| {
        format!("(declare-free c{i} Term) (declare-var x{i} Term) (assert (in-span x{i} x{} c{i}))", i - 1)
    };
    let links = String::from_iter((1..=40).map(link));
    let others = "(declare-var u Term) (declare-var v Term) (assert (= (+ (h u) u) (+ (h v) (h x1) (h x0))))";
    assert_eq!(check(&format!("(declare-free x0 Term) {links} {others} (assert (= x40 x0))")).0, "sat\n");
}

/// CBC-MAC of four messages of three blocks, with each of the attacker's blocks spelled by `made`.
fn cbc_mac(made: fn(&str, &str) -> String) -> String {
    let (mut known, mut script) = ("a".to_owned(), String::new());
    let tag = |query: usize| (0..3).fold("0".to_owned(), |state, it| format!("(E (+ {state} m{query}{it}))"));
    for query in 0..=4 {
        for name in (0..3).map(|block| format!("m{query}{block}")) {
            script += &format!(
                "(declare-var {name} Term) (declare-const p{name} Bool) (assert {})",
                made(&name, &known)
            );
        }
        known += &if query < 4 { format!(" {}", tag(query)) } else { String::new() };
    }
    let differs = |query| {
        format!("(assert (or (distinct m{query}0 m40) (distinct m{query}1 m41) (distinct m{query}2 m42)))")
    };
    format!(
        "(declare-fun E (Term) Term) (declare-free a Term) (declare-const on Bool) (assert on)
        {script} {} (assert (in-span {} {known}))",
        String::from_iter((0..4).map(differs)),
        tag(4)
    )
}

#[test]
fn a_span_under_a_disjunction_costs_about_what_it_does_at_the_top() {
    let (verdict, at_the_top) = check(&cbc_mac(|block, known| format!("(in-span {block} {known})")));
    assert_eq!(verdict, "unsat\n");
    let spellings: [fn(&str, &str) -> String; 3] = [
        |block, known| format!("(=> on (in-span {block} {known}))"),
        |block, known| format!("(or (in-span {block} {known}) (= {block} (+ a (h a))))"),
        |block, known| format!("(ite p{block} (in-span {block} {known}) (= {block} 0))"),
    ];
    for (verdict, work) in spellings.map(|made| check(&cbc_mac(made))) {
        assert_eq!(verdict, "unsat\n");
        assert!(work < 10 * at_the_top, "{work} {at_the_top}");
    }
}
