//! Sets that are too large to list, and problems that are deep or wide.

use std::collections::BTreeSet;

use crate::common::{NOT_FINITARY, answers};

const MODULO_ACH: &str = "(set-option :unifiers-modulo ACh)";
const SYMBOL: &str = "(declare-fun f (Term) Term)";

/// The declarations of some numbered names, and the names.
fn declared(command: &str, stem: &str, count: usize) -> (String, String) {
    let names: Vec<String> = (0..count).map(|number| format!("{stem}{number}")).collect();
    (names.iter().map(|name| format!("({command} {name} Term)")).collect(), names.join(" "))
}

/// The unknowns x0, x1, ... share out the constants a0, a1, ... and the `extra` summands.
fn sharing(unknowns: usize, constants: usize, extra: &str) -> String {
    let ((unknowns, shares), (constants, given)) =
        (declared("declare-var", "x", unknowns), declared("declare-free", "a", constants));
    format!("{unknowns}{constants}(assert (asym= (+ {given} {extra}) (+ {shares})))")
}

fn counts_in_both_orders(script: &str) -> String {
    answers(format!("{script}(count-unifiers){MODULO_ACH}(count-unifiers)"))
}

#[test]
fn counts_multiply_past_a_machine_word() {
    assert_eq!(counts_in_both_orders(&sharing(2, 100, "")), format!("{0}\n{0}\n", (1u128 << 100) - 2));
    let with_symbol = format!("{SYMBOL}(declare-var z Term){}", sharing(2, 40, "(f z)"));
    assert_eq!(counts_in_both_orders(&with_symbol), format!("{0}\n{0}\n", (1u64 << 41) - 2));
}

#[test]
fn independent_blocks_multiply() {
    let block =
        |n| format!("(declare-var x{n} Term)(declare-var y{n} Term)(assert (asym= (+ a b) (+ x{n} y{n})))");
    let script =
        format!("(declare-free a Term)(declare-free b Term){}", (0..120).map(block).collect::<String>());
    assert_eq!(counts_in_both_orders(&script), format!("{0}\n{0}\n", 1u128 << 120));
}

#[test]
fn the_first_members_of_a_huge_set_come_alone() {
    let answer = answers(sharing(20, 30, "") + "(get-unifiers 3)");
    assert_eq!((answer.matches("((x0 ").count(), answer.ends_with(":more)\n")), (3, true));
}

#[test]
fn an_infinite_list_goes_on() {
    let answer = answers(format!("{NOT_FINITARY}(get-unifiers 300)"));
    assert!(answer.ends_with("(y ((_ h 300) b))) :more)\n"));
}

#[test]
fn deep_terms_need_no_stack() {
    let tower = |inner| format!("{}{inner}{}", "(f ".repeat(20_000), ")".repeat(20_000));
    let unknowns = declared("declare-var", "x", 3).0;
    let syntactic = format!("{SYMBOL}{unknowns}(assert (= x0 {} {}))", tower("x1"), tower("x2"));
    assert_eq!(counts_in_both_orders(&syntactic), "1\n1\n");
    let with_sum = format!("{SYMBOL}{unknowns}(assert (= x0 {}))", tower("(+ x1 x2)"));
    assert_eq!(counts_in_both_orders(&with_sum), "1\n7\n");
}

#[test]
fn a_count_that_would_list_too_much_is_unknown() {
    let script = format!("{SYMBOL}(declare-var y Term)(declare-var z Term){}", sharing(2, 17, ""));
    let two_partitions = "(assert (= (+ (f (+ x0 y)) (f z)) (+ (f a0) (f a1))))";
    assert_eq!(answers(format!("{script}{two_partitions}(count-unifiers)")), "unknown\n");
}

#[test]
fn a_limit_ends_a_listing_and_spares_the_next() {
    let (unknowns, sum) = declared("declare-var", "x", 40);
    let script =
        format!("{unknowns}(assert (= (+ {sum}) 0))(set-option :timeout 50){MODULO_ACH}(get-unifiers 1)");
    let again = "(set-option :timeout 0)(set-option :unifiers-modulo ACUNh)(count-unifiers)";
    assert_eq!(answers(script + again), "(unifiers :unknown)\n1\n");
}

#[test]
fn members_come_before_an_automaton_that_is_out_of_reach() {
    // Each of the 24 pairs shares out a + b on its own, and one more equation ties them all together.
    let (unknowns, _) = declared("declare-var", "x", 49);
    let pair = |n| format!("(assert (asym= (+ a b) (+ x{} x{})))", 2 * n, 2 * n + 1);
    let (pairs, firsts): (String, String) = (0..24).map(|n| (pair(n), format!(" x{}", 2 * n))).unzip();
    let script =
        format!("{unknowns}(declare-free a Term)(declare-free b Term){pairs}(assert (= x48 (+{firsts})))");
    let answer = answers(script + "(get-unifiers 3)");
    let members: BTreeSet<&str> = answer.trim_end_matches(":more)\n").split("((x0 ").skip(1).collect();
    assert_eq!((members.len(), answer.ends_with(":more)\n")), (3, true));
}

#[test]
fn members_of_a_colouring_come_from_the_search() {
    // Neighbours on a ring with chords share no summand, and each vertex has some of a0, a1 and a2.
    let (vertices, colours) = (declared("declare-var", "x", 60).0, declared("declare-free", "a", 3).0);
    let (rests, mut script) = (declared("declare-var", "y", 60).0, String::new());
    for n in 0..60 {
        script += &format!("(assert (asym= (+ a0 a1 a2) (+ x{n} y{n})))");
        script.extend([1, 7, 19].map(|step| format!("(assert (irreducible (+ x{n} x{})))", (n + step) % 60)));
    }
    let answer = answers(format!("{vertices}{rests}{colours}{script}(get-unifiers 3)"));
    let members: BTreeSet<&str> = answer.trim_end_matches(":more)\n").split("((x0 ").skip(1).collect();
    assert_eq!((members.len(), answer.ends_with(":more)\n")), (3, true));
}

#[test]
fn a_colouring_whose_demands_are_hard_to_meet_is_listed_whole() {
    // The two ends of each edge, and a third unknown, share out three colours.
    const VERTICES: usize = 17;
    let edges = Vec::from_iter((0..VERTICES).flat_map(|n| [1, 5].map(|step| (n, (n + step) % VERTICES))));
    let mut colourings = vec![Vec::new()];
    for vertex in 0..VERTICES {
        let longer = colourings.iter().flat_map(|it: &Vec<u8>| (0..3).map(|new| [&it[..], &[new]].concat()));
        let is_proper = |it: &Vec<u8>| edges.iter().all(|&(a, b)| a.max(b) > vertex || it[a] != it[b]);
        colourings = longer.filter(is_proper).collect();
    }
    let mut script = declared("declare-var", "x", VERTICES).0 + &declared("declare-free", "a", 3).0;
    for (a, b) in edges {
        script += &format!("(declare-var z{a}_{b} Term)(assert (asym= (+ a0 a1 a2) (+ x{a} x{b} z{a}_{b})))");
    }
    let answer = answers(script + "(get-unifiers 1000)");
    assert_eq!((answer.matches("((x0 ").count(), answer.ends_with(":complete)\n")), (colourings.len(), true));
}
