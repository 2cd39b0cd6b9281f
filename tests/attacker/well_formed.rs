//! A sufficient test that the honest side only sends what it could know.

use std::collections::BTreeSet;

use super::problem::Problem;
use super::text::Text;
use super::theory::Values;
use super::value::Value;

impl Problem {
    /// With sorts, an `occurs` may be out of reach even without an attacker.
    pub fn must_be_decided(&self) -> bool {
        let has_sorts = self.theory.declarations.iter().any(|it| it.head() == "declare-subsort");
        let is_out_of_reach = has_sorts && self.assertions.iter().any(|it| it.mentions("occurs"));
        !is_out_of_reach
            && self.choices().iter().all(|choice| {
                let cases = self.all_of(&self.assertions, choice);
                cases.iter().all(|case| self.is_well_formed(case))
            })
    }

    /// Every way to choose the Booleans that the assertions about them alone allow.
    pub fn choices(&self) -> Vec<Values> {
        let mut choices = vec![Values::new()];
        for (name, _) in self.theory.unknowns().into_iter().filter(|it| it.1 == "Bool") {
            let with = |choice: &Values, truth| {
                choice.clone().into_iter().chain([(name.to_owned(), truth)]).collect()
            };
            let both = |choice| [with(choice, Value::default()), with(choice, Value::name("true"))];
            choices = choices.iter().flat_map(both).collect();
            choices.retain(|choice| self.assertions.iter().all(|it| self.truth(it, choice) != Some(false)));
        }
        choices
    }

    fn truth(&self, formula: &Text, choice: &Values) -> Option<bool> {
        let is_chosen =
            |it: &&Text| ["not", "and", "or", "=>"].contains(&it.head()) || choice.contains_key(it.head());
        formula.parts().iter().all(is_chosen).then(|| self.theory.holds(formula, choice))
    }

    /// The conjunctions of literals, one of which holds if all the formulas do.
    fn all_of(&self, formulas: &[Text], choice: &Values) -> Vec<Vec<Text>> {
        formulas.iter().fold(vec![Vec::new()], |cases, formula| {
            let options = self.cases(formula, choice);
            cases.iter().flat_map(|case| options.iter().map(move |it| [&case[..], it].concat())).collect()
        })
    }

    fn cases(&self, formula: &Text, choice: &Values) -> Vec<Vec<Text>> {
        let parts = formula.arguments();
        match (self.truth(formula, choice), formula.head()) {
            (Some(truth), _) => Vec::from_iter(truth.then(Vec::new)),
            (_, "and") => self.all_of(parts, choice),
            (_, "or") => parts.iter().flat_map(|part| self.cases(part, choice)).collect(),
            (_, "=>") => match self.truth(&parts[0], choice) {
                Some(true) => self.cases(&parts[1], choice),
                Some(false) => vec![Vec::new()],
                None => [vec![Vec::new()], self.cases(&parts[1], choice)].concat(),
            },
            _ => vec![vec![self.chosen(formula, choice)]],
        }
    }

    fn chosen(&self, text: &Text, choice: &Values) -> Text {
        match (text.head() == "ite").then(|| self.truth(&text.arguments()[0], choice)).flatten() {
            Some(truth) => self.chosen(&text.arguments()[if truth { 1 } else { 2 }], choice),
            None => text.map_arguments(|part| self.chosen(part, choice)),
        }
    }

    fn is_well_formed(&self, literals: &[Text]) -> bool {
        let normal = |term: &Text| (!term.mentions("ite")).then(|| self.theory.value(term, &Values::new()));
        let knowledge =
            |it: &Text| BTreeSet::from_iter(it.items()[2..].iter().filter(|it| it.head() != "0").cloned());
        let deductions = || literals.iter().filter(|it| it.head() == "deducible");
        deductions().all(|later| {
            let known = knowledge(later);
            let earlier = deductions().filter(|it| knowledge(it) != known && knowledge(it).is_subset(&known));
            let equations = literals.iter().filter(|it| ["=", "asym="].contains(&it.head()));
            let zeros =
                equations.filter_map(|it| Some(normal(&it.items()[1])?.plus(&normal(&it.items()[2])?)));
            let open =
                self.undetermined(earlier.filter_map(|it| normal(&it.items()[1])).chain(zeros).collect());
            !known.iter().any(|term| open.iter().any(|unknown| term.mentions(unknown)))
        })
    }

    /// The unknowns that cannot be read off the terms, one summand or one argument at a time.
    fn undetermined(&self, mut terms: BTreeSet<Value>) -> BTreeSet<String> {
        let unknowns = self.theory.unknowns().into_iter().filter(|it| it.1 != "Bool");
        let mut open = BTreeSet::from_iter(unknowns.map(|it| it.0.to_owned()));
        loop {
            let before = (open.len(), terms.len());
            for term in terms.clone() {
                let is_open = |atom: &&_| Value::of(atom).atoms().iter().any(|it| open.contains(&it.name));
                if let [atom] = Vec::from_iter(term.0.keys().filter(is_open))[..] {
                    open.remove(&atom.name);
                    // The cipher and its inverse are the only symbols here that head a rule and lose nothing.
                    if ["E", "D"].contains(&&*atom.name) || !self.theory.heads_a_rule(&atom.name) {
                        terms.extend(atom.arguments.iter().cloned());
                    }
                }
            }
            if before == (open.len(), terms.len()) {
                return open;
            }
        }
    }
}
