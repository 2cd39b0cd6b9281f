//! Scripts without errors: no answer is withheld as faulty, and all ways of asking agree.

#![no_main]

mod generate;

use std::time::Duration;

use acunh::{Error, Session, Settings, Stop};

use generate::{DECLARATIONS, EXTENSIONS, Fragment, Generator, HOMOMORPHISMS};

const TIMEOUT: Duration = Duration::from_millis(100);

/// A session, and all that it has been told, which is the report of a finding.
struct Client {
    session: Session,
    script: String,
    declarations: String,
}

impl Client {
    fn new(declarations: &str) -> Self {
        let settings = Settings::default().timeout(Some(TIMEOUT));
        let mut client = Self {
            session: Session::with_settings(settings),
            script: String::new(),
            declarations: declarations.to_owned(),
        };
        client.ask(declarations);
        client
    }

    /// The answer, or `None` if the time ran out or a list was refused. Any other error or `unknown` is a finding.
    fn ask(&mut self, command: &str) -> Option<String> {
        self.script += &format!("{command}\n");
        let mut output = Vec::new();
        self.session.run("script", command.as_bytes(), &mut output).unwrap();
        let answer = String::from_utf8(output).unwrap().trim_end().to_owned();
        if answer == "unknown" || answer.ends_with(":unknown)") {
            let reason = self.ask("(get-info :reason-unknown)")?;
            self.require(!reason.contains("internal-error"), &reason);
            return None;
        }
        if answer.contains(&Stop::Timeout.to_string()) {
            return None;
        }
        if answer.contains("has no unifiers") {
            return None;
        }
        self.require(!answer.contains("(error"), &answer);
        Some(answer)
    }

    fn require(&self, condition: bool, complaint: &str) {
        assert!(condition, "{complaint}, after\n{}", self.script);
    }

    /// Checks the verdict against the model, or against the core in a new session.
    fn check(&mut self, assertions: &[String]) -> Option<bool> {
        let satisfiable = self.ask("(check-sat)")? == "sat";
        if satisfiable {
            self.ask("(get-model)")?;
            let truth = self.ask(&format!("(get-value ((and {})))", assertions.join(" ")))?;
            self.require(truth.ends_with(" true))"), "the model is wrong");
        } else {
            let core = self.ask("(get-unsat-core)")?;
            let members = core.split(['(', ' ', ')']).filter_map(|label| label.strip_prefix('n'));
            let members: Vec<&str> = members.map(|n| &*assertions[n.parse::<usize>().unwrap()]).collect();
            let verdict = Client::new(&self.declarations)
                .ask(&format!("(check-sat-assuming ({}))", members.join(" ")))?;
            self.require(verdict == "unsat", "the core has a solution");
        }
        Some(satisfiable)
    }

    /// Checks that there is a derivation in the model just where `deducible` holds.
    fn derive(&mut self, arguments: &str) -> Option<()> {
        let holds = self.ask(&format!("(get-value ((deducible {arguments})))"))?.ends_with(" true))");
        let derivation = self.ask(&format!("(get-derivation {arguments})"))?;
        self.require(holds == (derivation != "none"), "the derivation contradicts the model");
        Some(())
    }

    fn draw(&mut self, satisfiable: bool) {
        match self.session.solution_automaton().map(|automaton| automaton.to_svg()) {
            Ok(svg) => self.require(svg.contains("no solution") != satisfiable, "the picture is wrong"),
            Err(Error::AutomatonTooLarge | Error::NotAConjunction { .. } | Error::Rewritable { .. }) => {}
            Err(error) => self.require(error == Error::Stopped(Stop::Timeout), &error.to_string()),
        }
    }

    /// Checks that the listings and the count agree with each other and with the verdict.
    fn list(&mut self, satisfiable: bool, modulo: &str, fragment: Fragment) -> Option<()> {
        self.ask(&format!("(set-option :unifiers-modulo {modulo})"));
        if fragment == Fragment::Constants {
            let solutions = self.ask("(get-solutions 3)")?;
            self.require(solutions.contains("((x ") == satisfiable, "the solutions contradict the verdict");
        }
        self.draw(satisfiable);
        let variants = self.ask("(get-variants 3 (dec k (+ x (h y))))")?;
        self.require(variants.contains("((x ") == satisfiable, "the variants contradict the verdict");
        let unifiers = self.ask("(get-unifiers 4)")?;
        let listed = unifiers.matches("((x ").count();
        self.require((listed > 0) == satisfiable, "the unifiers contradict the verdict");
        let count = self.ask("(count-unifiers)")?.parse().unwrap_or(usize::MAX);
        let agrees = if unifiers.ends_with(":complete)") { count == listed } else { count > listed };
        self.require(agrees, "the count contradicts the unifiers");
        Some(())
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut generator = Generator::new(bytes);
    let is_chosen = |_: &&str| generator.fragment == Fragment::Theories && generator.below(3) > 0;
    let extensions = String::from_iter(EXTENSIONS.into_iter().filter(is_chosen));
    let mut client = Client::new(&format!("{}{DECLARATIONS}{extensions}", generator.pick(&HOMOMORPHISMS)));
    let (mut assertions, mut scopes) = (Vec::new(), Vec::new());
    while !generator.is_spent() {
        match generator.below(8) {
            0 => {
                client.ask("(push)");
                scopes.push(assertions.len());
            }
            1 if !scopes.is_empty() => {
                client.ask("(pop)");
                assertions.truncate(scopes.pop().unwrap());
            }
            2 => drop(client.check(&assertions)),
            _ => {
                let formula = generator.assertion(4);
                client.ask(&format!("(assert (! {formula} :named n{}))", assertions.len()));
                assertions.push(formula);
            }
        }
    }
    let Some(satisfiable) = client.check(&assertions) else { return };
    for arguments in generator.deductions.iter().filter(|_| satisfiable) {
        client.derive(arguments);
    }
    // The unifiers of a problem with an attacker are neither listed nor drawn.
    if !assertions.iter().any(|assertion| assertion.contains("deducible")) {
        let modulo = if bytes.len().is_multiple_of(2) { "ACUNh" } else { "ACh" };
        client.list(satisfiable, modulo, generator.fragment);
    }
});
