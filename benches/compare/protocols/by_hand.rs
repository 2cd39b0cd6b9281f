//! The attacker written out for Z3, as one would without `deducible`.
//!
//! A term is a bit vector, with a bit for each constant and application at each power of h up to the protocol's own.
//! Each step and each subterm has a time, and the greatest time means never. A subterm that the attacker ever knows is
//! public, or is sent, composed, opened or summed from what came earlier. So an `unsat` with h is only a bounded one.
//! There is no occurs check, which saves Z3 work and changes none of these verdicts.

use super::model::{Protocol, SECRET_SYMBOLS, Term, spaced};

/// The default tactic for bit vectors is many times slower on LAK06.
const CHECK: &str = "(check-sat-using (then simplify bit-blast sat))\n";

struct Encoding<'a> {
    protocol: &'a Protocol,
    terms: Vec<&'a Term>,
    /// The constants and applications.
    atoms: Vec<&'a Term>,
    highest_power: usize,
    text: String,
}

pub fn script(protocol: &Protocol) -> String {
    let (terms, steps) = (protocol.subterms(), protocol.steps());
    let atoms =
        terms.iter().copied().filter(|it| matches!(it, Term::Constant(_) | Term::Apply(..))).collect();
    let highest_power = usize::from(terms.iter().any(|it| matches!(it, Term::H(_))));
    let bits = (terms.len() + steps.len()).ilog2() + 1;
    let mut text =
        format!("(set-logic QF_BV)\n(define-fun never () (_ BitVec {bits}) (bvnot (_ bv0 {bits})))\n");
    let times =
        (0..terms.len()).map(|i| format!("known{i}")).chain((0..steps.len()).map(|i| format!("step{i}")));
    text.extend(times.map(|time| format!("(declare-const {time} (_ BitVec {bits}))\n")));

    let mut encoding = Encoding { protocol, terms: terms.clone(), atoms, highest_power, text };
    terms.iter().for_each(|term| encoding.define(term));
    let mut formulas = protocol.disagreement_formulas(|term| encoding.value(term));
    for &term in terms.iter().filter(|term| !protocol.public.contains(term)) {
        let ways = encoding.ways_to_learn(term);
        formulas.push(format!("(or (= {} never){})", encoding.time(term), spaced(ways)));
    }
    for (i, step) in steps.iter().enumerate() {
        formulas
            .push(format!("(or (= step{i} never) {})", encoding.before(&step.inputs, &format!("step{i}"))));
    }
    formulas.extend(
        protocol.continuations().map(|i| format!("(or (= step{i} never) (bvult step{} step{i}))", i - 1)),
    );
    formulas.extend(protocol.fatal_step().map(|i| format!("(bvult step{i} never)")));
    formulas.push(encoding.before(&protocol.secrets, "never"));
    encoding.text + &String::from_iter(formulas.iter().map(|it| format!("(assert {it})\n"))) + CHECK
}

impl Encoding<'_> {
    fn number(&self, term: &Term) -> usize {
        self.terms.iter().position(|&it| it == term).expect("it is a subterm")
    }

    fn value(&self, term: &Term) -> String {
        format!("value{}", self.number(term))
    }

    fn time(&self, term: &Term) -> String {
        format!("known{}", self.number(term))
    }

    fn before<'t>(&self, terms: impl IntoIterator<Item = &'t Term>, time: &str) -> String {
        format!(
            "(and true{})",
            spaced(terms.into_iter().map(|it| format!("(bvult {} {time})", self.time(it))))
        )
    }

    fn equal(&self, left: &Term, right: &Term) -> String {
        format!("(= {} {})", self.value(left), self.value(right))
    }

    /// Of a value. It has room for the attacker to apply h to the highest power, and the honest side after it.
    fn width(&self) -> usize {
        self.atoms.len() * (1 + 3 * self.highest_power)
    }

    fn under_h(&self, value: &str, power: usize) -> String {
        format!("(bvshl {value} (_ bv{} {}))", power * self.atoms.len(), self.width())
    }

    fn define(&mut self, term: &Term) {
        let (name, width) = (self.value(term), self.width());
        let value = match term {
            Term::Unknown(_) => {
                self.text += &format!(
                    "(declare-const {name}.low (_ BitVec {}))\n",
                    self.atoms.len() * (1 + self.highest_power)
                );
                format!("((_ zero_extend {}) {name}.low)", 2 * self.highest_power * self.atoms.len())
            }
            Term::Xor(summands) => format!("(bvxor{})", spaced(summands.iter().map(|it| self.value(it)))),
            Term::H(inner) => self.under_h(&self.value(inner), 1),
            Term::Constant(_) | Term::Apply(..) => self.atom(term),
        };
        self.text += &format!("(define-fun {name} () (_ BitVec {width}) {value})\n");
    }

    /// Its own bit, unless an earlier application of its symbol has the same arguments.
    fn atom(&self, atom: &Term) -> String {
        let place = self.atoms.iter().position(|&it| it == atom).expect("it is an atom");
        let own = format!("(bvshl (_ bv1 {0}) (_ bv{place} {0}))", self.width());
        self.atoms[..place].iter().fold(own, |otherwise, &other| match (atom, other) {
            (Term::Apply(ours, left), Term::Apply(theirs, right)) if ours == theirs => {
                let equations = spaced(left.iter().zip(right).map(|(left, right)| self.equal(left, right)));
                format!("(ite (and true{equations}) {} {otherwise})", self.value(other))
            }
            _ => otherwise,
        })
    }

    fn ways_to_learn(&mut self, term: &Term) -> Vec<String> {
        let (time, mut ways) = (self.time(term), vec![self.sum_of_earlier_terms(term)]);
        let senders = self.protocol.steps().into_iter().enumerate().filter(|it| it.1.outputs.contains(term));
        ways.extend(senders.map(|(step, _)| format!("(bvult step{step} {time})")));
        if matches!(term, Term::Apply(symbol, _) if !SECRET_SYMBOLS.contains(symbol)) {
            ways.push(self.before(term.parts(), &time));
        }
        for &whole in &self.atoms {
            match (whole, whole.parts()) {
                (Term::Apply("pair", _), parts) if parts.contains(term) => {
                    ways.push(self.before([whole], &time))
                }
                (Term::Apply("aenc", _), [key @ Term::Apply("pk", _), plain]) if plain == term => {
                    for &inverse in self.atoms.iter().filter(|it| matches!(it, Term::Apply("sk", _))) {
                        let fits = self.equal(&key.parts()[0], &inverse.parts()[0]);
                        ways.push(format!("(and {fits} {})", self.before([whole, inverse], &time)));
                    }
                }
                _ => {}
            }
        }
        ways
    }

    fn sum_of_earlier_terms(&mut self, term: &Term) -> String {
        let (zero, mut summands) = (format!("(_ bv0 {})", self.width()), Vec::new());
        for other in self.terms.clone().into_iter().filter(|&other| other != term) {
            for power in 0..=self.highest_power {
                let flag = format!("uses{}.{}.{power}", self.number(term), self.number(other));
                self.text += &format!(
                    "(declare-const {flag} Bool)\n(assert (=> {flag} {}))\n",
                    self.before([other], &self.time(term))
                );
                summands.push(format!("(ite {flag} {} {zero})", self.under_h(&self.value(other), power)));
            }
        }
        format!("(= {} (bvxor {zero}{}))", self.value(term), spaced(summands))
    }
}
