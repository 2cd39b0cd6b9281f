//! Prints a step and all that it rests on. Each line comes after those that it names.

use std::fmt::Write;

use hashbrown::HashMap;

use super::logic::{Defined, FormId, Formula, Lit, Logic};
use super::record::{Record, StepId, Word};
use crate::limits::Limited;
use crate::term::{Atom, SortId, Sum};

/// How the script spells its symbols and sorts.
#[derive(Default)]
pub(crate) struct Names {
    pub symbols: HashMap<Atom, String>,
    /// By their numbers.
    pub sorts: Vec<String>,
}

impl Names {
    pub fn sort(&self, sort: SortId) -> &str {
        &self.sorts[sort.index()]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Line {
    Term(Sum),
    Form(FormId),
    /// Without its sign.
    Formula(Lit),
    Step(StepId),
}

struct Writer<'a, 'b> {
    logic: &'a mut Logic<'b>,
    record: &'a Record,
    names: &'a Names,
    /// The letter and the number of each line so far.
    written: HashMap<Line, (char, usize)>,
    counts: HashMap<char, usize>,
    text: String,
}

/// The body of a certificate.
pub(crate) struct Lines {
    /// Each line comes after a line break.
    pub text: String,
    /// The first version of the format that has all their rules.
    pub version: u32,
}

pub(super) fn lines(last: StepId, record: &Record, logic: &mut Logic<'_>, names: &Names) -> Limited<Lines> {
    let (written, counts, text) = Default::default();
    let (mut writer, mut pending) =
        (Writer { logic, record, names, written, counts, text }, vec![Line::Step(last)]);
    while let Some(&line) = pending.last() {
        if !writer.written.contains_key(&line) {
            let ((letter, kind, words), waiting) = (writer.words(line), pending.len());
            let named = writer.find_missing(&words, &mut pending);
            writer.logic.context.meter.charge(20 + 4 * named)?;
            if pending.len() > waiting {
                pending[waiting..].reverse();
                continue;
            }
            writer.write_line(line, letter, &kind, &words);
        }
        pending.pop();
    }
    let steps =
        writer.written.keys().filter_map(|line| if let Line::Step(step) = *line { Some(step) } else { None });
    let version = steps.map(|step| record.justification(step).inference.version()).max().unwrap_or(1);
    Ok(Lines { text: writer.text, version })
}

impl Writer<'_, '_> {
    fn line_of(&mut self, word: &Word) -> Option<Line> {
        Some(match *word {
            Word::Literal(literal) => Line::Formula(literal.positive()),
            Word::Term(sum) => Line::Term(sum),
            Word::Atom(atom) => Line::Term(self.logic.context.pool.lone(atom)),
            Word::Form(form) => Line::Form(form),
            Word::Step(step) => Line::Step(step),
            _ => return None,
        })
    }

    /// Gives the number of words.
    fn find_missing(&mut self, words: &[Word], missing: &mut Vec<Line>) -> usize {
        let mut count = words.len();
        for word in words {
            match word {
                Word::List(inner) => count += self.find_missing(inner, missing),
                _ => missing.extend(self.line_of(word).filter(|line| !self.written.contains_key(line))),
            }
        }
        count
    }

    fn write_line(&mut self, line: Line, letter: char, kind: &str, words: &[Word]) {
        let count = self.counts.entry(letter).or_default();
        self.written.insert(line, (letter, *count));
        let _ = write!(self.text, "\n({letter}{count} {kind}");
        *count += 1;
        self.write_words(words, " ");
    }

    /// Ends the list too.
    fn write_words(&mut self, words: &[Word], mut gap: &str) {
        for word in words {
            self.text.push_str(std::mem::replace(&mut gap, " "));
            if matches!(word, Word::Literal(literal) if !literal.is_positive()) {
                self.text.push('-');
            }
            if let Some((letter, number)) = self.line_of(word).map(|line| self.written[&line]) {
                let _ = write!(self.text, "{letter}{number}");
            }
            match word {
                Word::Symbol(symbol) => self.text.push_str(&self.names.symbols[symbol]),
                Word::Sort(sort) => self.text.push_str(self.names.sort(*sort)),
                Word::Number(number) => drop(write!(self.text, "{number}")),
                Word::Keyword(keyword) => self.text.push_str(keyword),
                Word::List(inner) => {
                    self.text.push('(');
                    self.write_words(inner, "");
                }
                _ => {}
            }
        }
        self.text.push(')');
    }

    fn words(&self, line: Line) -> (char, String, Vec<Word>) {
        let (letter, (kind, words)) = match line {
            Line::Term(sum) => ('t', self.term(sum)),
            Line::Form(form) => ('f', self.form(form)),
            Line::Formula(literal) => ('p', self.formula(literal)),
            Line::Step(step) => {
                let it = self.record.justification(step);
                let nogood = self.record.nogood(step).iter().copied().map(Word::Literal);
                let bindings = it
                    .bindings
                    .iter()
                    .flat_map(|&(equation, atom)| [Word::Literal(equation), Word::Atom(atom)]);
                let lists = [Word::List(nogood.collect()), Word::List(bindings.collect())];
                return ('n', it.inference.to_string(), [&lists[..], &it.witness].concat());
            }
        };
        (letter, kind.to_owned(), words)
    }

    fn term(&self, sum: Sum) -> (&'static str, Vec<Word>) {
        let pool = &self.logic.context.pool;
        let Some(atom) = pool.only_atom(sum) else {
            return (
                "sum",
                pool[sum].entries().iter().map(|it| Word::Atom(Atom(it.0)).times(&it.1)).collect(),
            );
        };
        match self.logic.definitions.get(&atom) {
            Some(&Defined::Ite(test, a, b)) => {
                ("ite", vec![Word::Literal(test), Word::Term(a), Word::Term(b)])
            }
            Some(&Defined::Witness(failed)) => ("witness", vec![Word::Literal(failed)]),
            Some(&Defined::Variable(of, rule, number)) => {
                ("variable", vec![Word::Atom(of), Word::Number(rule), Word::Number(number)])
            }
            None => ("symbol", with_terms([Word::Symbol(pool.head(atom))], pool.arguments(atom))),
        }
    }

    fn form(&self, form: FormId) -> (&'static str, Vec<Word>) {
        let form = &self.logic.forms[form];
        let weights = form.weights.entries().iter().map(|(index, weight)| match form.is_by_symbol {
            true => {
                let place = Word::List(vec![Word::Keyword("head"), Word::Symbol(Atom(*index))]);
                Word::List([place].into_iter().chain(weight.powers().map(Word::Number)).collect())
            }
            false => Word::Atom(Atom(*index)).times(weight),
        });
        let modulus =
            form.modulus.as_ref().map(|modulus| Word::List(modulus.powers().map(Word::Number).collect()));
        (if modulus.is_some() { "modulo" } else { "bits" }, modulus.into_iter().chain(weights).collect())
    }

    fn formula(&self, literal: Lit) -> (&'static str, Vec<Word>) {
        let outputs = |number: usize| {
            self.logic.knowledges[number].iter().flat_map(|it| [Word::Literal(it.0), Word::Term(it.1)])
        };
        match *self.logic.formula(literal) {
            Formula::And(ref parts) => ("and", parts.iter().copied().map(Word::Literal).collect()),
            Formula::Boolean(unknown) => ("boolean", vec![Word::Symbol(unknown)]),
            Formula::Zero(sum) => ("zero", vec![Word::Term(sum)]),
            Formula::Disjoint(sum) => ("disjoint", vec![Word::Term(sum)]),
            Formula::Normal(atom) => ("normal", vec![Word::Atom(atom)]),
            Formula::Within(sum, sort) => ("within", vec![Word::Term(sum), Word::Sort(sort)]),
            Formula::Occurs(constant, sum) => ("occurs", vec![Word::Atom(constant), Word::Term(sum)]),
            Formula::Span(target, ref generators) => {
                ("in-span", with_terms([Word::Term(target)], generators))
            }
            Formula::Deducible(target, knowledge) => {
                ("deducible", [Word::Term(target)].into_iter().chain(outputs(knowledge)).collect())
            }
            Formula::First(target, knowledge, ref barred) => {
                let first = [Word::Term(target), Word::List(with_terms([], barred))];
                ("first", first.into_iter().chain(outputs(knowledge)).collect())
            }
            Formula::Fresh(atom, sum) => ("fresh", vec![Word::Atom(atom), Word::Term(sum)]),
            Formula::Padded(ref pads) => {
                ("padded", pads.iter().flat_map(|pad| [Word::Term(pad.0), Word::Atom(pad.1)]).collect())
            }
            Formula::Vanishes(form, sum) => ("vanishes", vec![Word::Form(form), Word::Term(sum)]),
            Formula::Tame(form, sum, ref anchors) => (
                "tame",
                [Word::Form(form), Word::Term(sum)]
                    .into_iter()
                    .chain(anchors.iter().copied().map(Word::Atom))
                    .collect(),
            ),
        }
    }
}

fn with_terms(first: impl IntoIterator<Item = Word>, terms: &[Sum]) -> Vec<Word> {
    first.into_iter().chain(terms.iter().copied().map(Word::Term)).collect()
}
