//! Gives the checker any bytes for a script and its certificates. It must not panic, and must never pass a certificate
//! for a check that the solver finds a model of.
//!
//! The first line that starts a certificate parts the two texts.

#![no_main]

use std::time::Duration;

use acunh::{Session, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const START: &[u8] = b"\n(certificate";
    let (script, certificates) =
        bytes.split_at(bytes.windows(START.len()).position(|it| it == START).unwrap_or(0));
    let Ok(refuted) = acunh_check::check(script, certificates) else { return };
    let (settings, mut answers) =
        (Settings::default().timeout(Some(Duration::from_secs(1))).strict(true), Vec::new());
    // A strict script ends at its first error, so the verdicts up to there are those of the first checks.
    let _ = Session::with_settings(settings).run("script", script, &mut answers);
    let answers = String::from_utf8_lossy(&answers);
    let verdicts = Vec::from_iter(answers.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line)));
    for check in refuted {
        assert_ne!(verdicts.get(check - 1), Some(&"sat"), "check {check} has a model");
    }
});
