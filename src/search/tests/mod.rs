//! Tests of the search from inside, on the seeded problems of the property tests.

// Each of the two test binaries uses a part of the generators.
#![allow(dead_code)]

#[path = "../../../tests/properties/generate.rs"]
mod generate;
#[path = "../../../tests/properties/protocols.rs"]
mod protocols;
#[path = "../../../tests/properties/read.rs"]
mod read;
#[path = "../../../tests/properties/rewriting.rs"]
mod rewriting;
#[path = "../../../tests/properties/signature.rs"]
mod signature;
#[path = "../../../tests/properties/tree.rs"]
mod tree;

mod budgets;
mod faults;
mod modes;
mod planted;
mod scale;
mod strategies;

/// Each `unsat` of the script must get a certificate that checks.
fn assert_certified(script: &str) {
    let settings = crate::Settings::default().certificates(true);
    let (mut session, mut output) = (crate::Session::with_settings(settings), Vec::new());
    session.run("script", script.as_bytes(), &mut output).unwrap();
    let output = String::from_utf8(output).unwrap();
    if let refuted @ 1.. = output.lines().filter(|&line| line == "unsat").count() {
        let checks = acunh_check::check(script.as_bytes(), session.take_certificates().as_bytes());
        assert_eq!(checks.map(|checks| checks.len()), Ok(refuted), "{script}\n{output}");
    }
}
