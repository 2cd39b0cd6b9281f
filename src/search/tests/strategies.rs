//! One corpus under every strategy, and with each technique off: the verdicts must agree.

use std::fs;

use super::protocols::Protocol;
use super::signature::Signature;
use super::{generate, modes};
use crate::automaton::Ends;
use crate::theory::Tuning;
use crate::{Session, Settings};

fn tunings() -> Vec<Tuning> {
    let usual = Tuning::default();
    let exact = Tuning { skip_unrolling: true, ..usual };
    let bare = Tuning { skip_substitution: true, skip_congruence: true, skip_shortcuts: true, ..exact };
    let large = Tuning { treat_as_large: true, ..usual };
    vec![
        Tuning { only_probe: true, ..exact },
        Tuning { skip_probe: true, ..exact },
        Tuning { skip_probe: true, ..bare },
        Tuning { unroll_first: true, ..usual },
        Tuning { skip_presolve: true, ..usual },
        Tuning { skip_presolve: true, ..exact },
        Tuning { skip_presolve: true, unroll_first: true, ..usual },
        Tuning { collisions_first: true, ..exact },
        Tuning { skip_substitution: true, ..exact },
        Tuning { skip_congruence: true, ..exact },
        Tuning { skip_shortcuts: true, ..exact },
        Tuning { ends: Ends::Low, ..exact },
        Tuning { ends: Ends::High, ..bare },
        Tuning { ends: Ends::Low, early_census: true, ..bare },
        large,
        Tuning { skip_blocks: true, ..large },
        Tuning { skip_repair: true, ..large },
        Tuning { skip_probe: true, skip_unrolling: true, ..large },
        Tuning { unroll_first: true, skip_repair: true, ..large },
    ]
}

/// Each tuning keeps its session, and so its Z3, from script to script.
fn assert_verdicts_agree(scripts: impl Iterator<Item = String>) {
    let start = |tuning| {
        let mut session = Session::with_settings(Settings::default().timeout(Some(generate::patience())));
        session.solver().tune(tuning);
        (tuning, session)
    };
    let verdicts = |session: &mut Session, script: &str| {
        let mut output = Vec::new();
        session.run("script", format!("(reset-assertions) {script}").as_bytes(), &mut output).unwrap();
        let output = String::from_utf8(output).unwrap();
        output.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line)).collect::<Vec<_>>().join(" ")
    };
    let (mut usual, mut others): (_, Vec<_>) =
        (start(Tuning::default()).1, tunings().into_iter().map(start).collect());
    for script in scripts {
        println!("{script}");
        let expected = verdicts(&mut usual, &script);
        assert!(expected.contains("sat") && !expected.contains("unknown"), "{expected}\n{script}");
        super::assert_certified(&script);
        for (tuning, session) in &mut others {
            assert_eq!(verdicts(session, &script), expected, "{tuning:?}\n{script}");
        }
    }
}

#[test]
fn verdicts_agree_on_random_sessions() {
    let script = |seed| Signature::plain().to_string() + &generate::Generator::new(seed, 4).session(10).0;
    assert_verdicts_agree(generate::seeds(64).map(script));
}

#[test]
fn verdicts_agree_with_sorts_and_rules() {
    let script = |(_, mut protocol): (u64, Protocol)| {
        let values = protocol.values();
        let (mut formulas, others) = (protocol.planted(&values, 4), (0..4).map(|_| protocol.formula()));
        formulas.extend(others);
        // Whether a real term is found for a carrier depends on the model.
        formulas.retain(|formula| !formula.to_string().contains("occurs"));
        let checks = formulas.iter().map(|formula| format!("(assert {formula}) (check-sat)\n"));
        format!("{} (check-sat) {}", protocol.signature, String::from_iter(checks))
    };
    assert_verdicts_agree(Protocol::all(generate::seeds(48), 4).map(script));
}

#[test]
fn verdicts_agree_on_random_modes() {
    assert_verdicts_agree(generate::seeds(24).map(modes::forgery));
}

#[test]
fn verdicts_agree_on_known_problems() {
    let folder = |name| fs::read_dir(format!("{}/tests/scripts/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let scripts = ["paper", "published"]
        .into_iter()
        .flat_map(folder)
        .map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
    let up_to_check = |script: String| script.split_inclusive("(check-sat)").next().unwrap().to_owned();
    assert_verdicts_agree(scripts.map(up_to_check));
}
