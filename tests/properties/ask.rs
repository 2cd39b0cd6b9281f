//! Puts formulas to the solver as a script, and reads its answers back as trees.

use acunh::{Session, Settings};

use super::generate::patience;
use super::read::{Substitution, substitution};
use super::signature::Signature;
use super::tree::Formula;

pub fn assertions(formulas: &[Formula]) -> String {
    formulas.iter().map(|formula| format!("(assert {formula})\n")).collect()
}

impl Signature {
    /// The answers to the commands, after the declarations. Each `unsat` must have a certificate that checks.
    pub fn answers(&self, commands: &str) -> String {
        let (script, mut output) = (format!("{self}{commands}"), Vec::new());
        let mut session =
            Session::with_settings(Settings::default().timeout(Some(patience())).certificates(true));
        session.run("script", script.as_bytes(), &mut output).unwrap();
        let output = String::from_utf8(output).unwrap();
        if let refuted @ 1.. = output.lines().filter(|&line| line == "unsat").count() {
            let checks = acunh_check::check(script.as_bytes(), session.take_certificates().as_bytes());
            assert_eq!(checks.map(|checks| checks.len()), Ok(refuted), "{script}\n{output}");
        }
        output
    }

    /// Solves the formulas, and checks a model by the rewrite rules. Gives `None` if the solver could
    /// find no real term for a carrier.
    pub fn decide(&self, formulas: &[Formula]) -> Option<bool> {
        let names = Vec::from_iter(self.unknowns.iter().map(|unknown| unknown.0.as_str())).join(" ");
        let script =
            format!("{}(check-sat) (get-info :reason-unknown) (get-value ({names}))", assertions(formulas));
        let output = self.answers(&script);
        match Vec::from_iter(output.lines())[..] {
            ["unsat", ..] => Some(false),
            ["unknown", "(:reason-unknown incomplete)", _] if script.contains("occurs") => None,
            ["sat", _, values] => {
                assert!(self.is_solution(&substitution(values), formulas), "{self}{script}\n{output}");
                Some(true)
            }
            _ => panic!("{self}{script}\n{output}"),
        }
    }

    pub fn is_solution(&self, values: &Substitution, formulas: &[Formula]) -> bool {
        self.unknowns.iter().all(|(name, sort)| self.is_value(&values[name], sort))
            && formulas.iter().all(|formula| self.holds(formula, values))
    }
}
