//! A protocol as a script with `deducible`. Booleans say which steps run, and in which order.

use rand::seq::SliceRandom;

use super::model::{Protocol, SECRET_SYMBOLS, Term, spaced};
use crate::Random;

const SYMBOLS: [(&str, usize); 10] = [
    ("pair", 2),
    ("fst", 1),
    ("snd", 1),
    ("aenc", 2),
    ("adec", 2),
    ("pk", 1),
    ("sk", 1),
    ("hash", 1),
    ("mac", 2),
    ("stream", 2),
];

const RULES: &str = "(declare-rule ((s Term) (t Term)) (fst (pair s t)) s)
(declare-rule ((s Term) (t Term)) (snd (pair s t)) t)
(declare-rule ((s Term) (t Term)) (adec (sk s) (aenc (pk s) t)) t)
";

/// The names are declared, and the formulas asserted, in a random order.
pub fn script(protocol: &Protocol, random: &mut Random) -> String {
    let steps = protocol.steps();
    let others = |step: usize| (0..steps.len()).filter(move |&other| other != step);
    let deducible = |target: &Term, guards: Vec<(usize, String)>| {
        let seen = guards.iter().flat_map(|(step, guard)| {
            steps[*step].outputs.iter().map(move |output| format!("(ite {guard} {output} 0)"))
        });
        format!("(deducible {target}{}{})", spaced(&protocol.public), spaced(seen))
    };

    let mut names = Vec::from_iter(protocol.subterms().into_iter().filter_map(|term| match term {
        Term::Constant(name) => Some(format!("(declare-free {name} Term)\n")),
        Term::Unknown(name) => Some(format!("(declare-var {name} Term)\n")),
        _ => None,
    }));
    let mut formulas = protocol.disagreement_formulas(Term::to_string);
    for (i, step) in steps.iter().enumerate() {
        names.push(format!("(declare-var runs{i} Bool)\n"));
        for j in others(i) {
            names.push(format!("(declare-var s{i}<s{j} Bool)\n"));
            formulas.push(format!("(=> s{i}<s{j} (and runs{i} (not s{j}<s{i})))"));
            formulas
                .extend(others(i).filter(|&k| k != j).map(|k| format!("(=> s{i}<s{j} s{j}<s{k} s{i}<s{k})")));
        }
        let earlier = || others(i).map(|j| (j, format!("s{j}<s{i}"))).collect();
        formulas
            .extend(step.inputs.iter().map(|input| format!("(=> runs{i} {})", deducible(input, earlier()))));
    }
    formulas.extend(protocol.continuations().map(|i| format!("(=> runs{i} s{}<s{i})", i - 1)));
    formulas.extend(protocol.fatal_step().map(|i| format!("runs{i}")));
    let all = || (0..steps.len()).map(|i| (i, format!("runs{i}"))).collect();
    formulas.extend(protocol.secrets.iter().map(|secret| deducible(secret, all())));
    names.shuffle(random);
    formulas.shuffle(random);

    let mut text = String::from_iter(SYMBOLS.map(|(name, arity)| {
        let attribute = if SECRET_SYMBOLS.contains(&name) { "" } else { " :public" };
        format!("(declare-fun {name} ({}) Term{attribute})\n", vec!["Term"; arity].join(" "))
    }));
    text += RULES;
    text.extend(names);
    text.extend(formulas.iter().map(|formula| format!("(assert {formula})\n")));
    text + "(check-sat)\n"
}
