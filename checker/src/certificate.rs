//! Reads certificates line by line. A line defines a term, a form or a formula, or derives a nogood.

use std::collections::HashSet;
use std::rc::Rc;

use crate::lower::Lowering;
use crate::poly::{Combination, Poly, add_entry, add_scaled};
use crate::rules::{Step, attacker, boolean, component, equality, forms, pads, rewriting, summands};
use crate::script::{Meaning, Script};
use crate::sexp::{Reader, Sexp, brief};
use crate::signature::Kind;
use crate::store::{Base, Form, Formula, Literal, Place, Store, Term, Vector};
use crate::{Result, require};

/// The numbers of the checks that are refuted.
pub fn check_all(script_text: &str, text: &str) -> Result<Vec<usize>> {
    let (mut commands, mut reader) = (Reader::new(script_text), Reader::new(text));
    let (mut script, mut refuted, mut asked) = (Script::default(), Vec::new(), Ok(Vec::new()));
    let at = |reader: &Reader<'_>, cause: String| format!("line {}: {cause}", reader.line());
    while let Some(number) = header(&mut reader).map_err(|cause| at(&reader, cause))? {
        let last = refuted.last().copied().unwrap_or(0);
        require(number >= last.max(1), "the certificates must follow the order of their checks, from 1")?;
        for _ in last..number {
            let fail = |cause, line| {
                format!("check {number} is not found, for at line {line} of the script: {cause}")
            };
            asked = script.next_check(&mut commands).map_err(|cause| fail(cause, commands.line()))?;
        }
        let asked = asked
            .as_ref()
            .map_err(|cause| format!("check {number} of the script cannot be read: {cause}"))?;
        let refute = |reader: &mut _| Certificate::refute(&script, asked, reader);
        refute(&mut reader).map_err(|cause| at(&reader, format!("check {number}: {cause}")))?;
        refuted.push(number);
    }
    require(!refuted.is_empty(), "there is no certificate").map(|()| refuted)
}

/// The number of the next certificate's check, unless the text has ended.
fn header(reader: &mut Reader<'_>) -> Result<Option<usize>> {
    let Some(first) = reader.token()? else { return Ok(None) };
    let mut next = || reader.token().map(|token| token.unwrap_or_default());
    require([first, next()?, next()?] == ["(", "certificate", ":version"], "no certificate starts here")?;
    let version = next()?;
    // Version 2 only adds formulas and rules.
    let refusal = format!("this checker reads versions 1 and 2, and not version '{}'", brief(version));
    require(["1", "2"].contains(&version), &refusal)?;
    require(next()? == ":check", "the certificate does not name its check")?;
    Sexp::Word(next()?).number().map(Some)
}

/// What the lines so far have named.
struct Lines<'a> {
    script: &'a Script<'a>,
    terms: Vec<Term>,
    forms: Vec<Rc<Form>>,
    literals: Vec<Literal>,
    nogoods: Vec<Vec<Literal>>,
}

struct Certificate<'a> {
    store: Store<'a>,
    assertions: HashSet<Literal>,
    lines: Lines<'a>,
}

impl<'a> Certificate<'a> {
    fn refute(script: &'a Script<'a>, asked: &[usize], reader: &mut Reader<'_>) -> Result<()> {
        let mut store = Store::new(&script.signature);
        let mut lowering = Lowering::new(&mut store, &script.nodes);
        let assertions = asked.iter().map(|&node| lowering.literal(node)).collect::<Result<_>>()?;
        let (terms, forms, literals, nogoods) = Default::default();
        let mut this =
            Certificate { store, assertions, lines: Lines { script, terms, forms, literals, nogoods } };
        loop {
            match reader.token()?.ok_or("the certificate is cut short")? {
                "(" => match &reader.rest_of_list()?[..] {
                    [Sexp::Word(name), Sexp::Word(kind), rest @ ..] => (this.line(name, kind, rest))
                        .map_err(|cause| format!("step {} ({}): {cause}", brief(name), brief(kind)))?,
                    _ => return Err("a line must start with its name and its kind".into()),
                },
                ")" => {
                    return require(
                        this.lines.nogoods.last().is_some_and(Vec::is_empty),
                        "the last nogood is not empty",
                    );
                }
                _ => return Err("a line must be a list".into()),
            }
        }
    }

    fn line(&mut self, name: &str, kind: &str, rest: &[Sexp<'_>]) -> Result<()> {
        let Lines { terms, forms, literals, nogoods, .. } = &self.lines;
        let next = [('t', terms.len()), ('f', forms.len()), ('p', literals.len()), ('n', nogoods.len())];
        match next.into_iter().find(|&(letter, number)| number_in(name, letter) == Some(number)) {
            Some(('t', _)) => self.term(kind, rest).map(|term| self.lines.terms.push(term)),
            Some(('f', _)) => {
                self.lines.new_form(kind, rest).map(|form| self.lines.forms.push(Rc::new(form)))
            }
            Some(('p', _)) => {
                let formula = self.lines.new_formula(kind, rest)?;
                self.store.literal(formula).map(|literal| self.lines.literals.push(literal))
            }
            Some(_) => self.nogood(kind, rest).map(|nogood| self.lines.nogoods.push(nogood)),
            None => Err("its name is not the next one".into()),
        }
    }

    fn term(&mut self, kind: &str, rest: &[Sexp<'_>]) -> Result<Term> {
        let lines = &self.lines;
        let base = match (kind, rest) {
            ("symbol", [name, arguments @ ..]) => Base::Symbol(lines.symbol(name)?, lines.terms(arguments)?),
            ("ite", [test, a, b]) => Base::Ite(lines.literal(test)?, lines.term(a)?, lines.term(b)?),
            ("witness", [literal]) => Base::Witness(lines.literal(literal)?),
            ("variable", [of, rule, number]) => {
                Base::Variable(lines.term(of)?, rule.number()?, number.number()?)
            }
            ("sum", _) => {
                let mut total = Vector::new();
                for (term, factor) in scaled(rest, |it| lines.term(it))? {
                    add_scaled(&mut total, &factor, &self.store.vector(term))?;
                }
                return self.store.term(total);
            }
            _ => return Err("no term has this form".into()),
        };
        self.store.lone(base)
    }

    fn nogood(&mut self, rule: &str, rest: &[Sexp<'_>]) -> Result<Vec<Literal>> {
        let [nogood, bindings, witness @ ..] = rest else {
            return Err("it lacks its literals or bindings".into());
        };
        let lines = &self.lines;
        let (literal, term) = (|it: &Sexp<'_>| lines.literal(it), |it: &Sexp<'_>| lines.term(it));
        let nogood = lines.literals(nogood.list()?)?;
        let step = &mut Step::new(&mut self.store, &nogood, &pairs(bindings.list()?, literal, term)?)?;
        match (rule, witness) {
            ("assertion", []) => boolean::assertion(step, &self.assertions),
            ("conjunction", [gate]) => boolean::conjunction(step, literal(gate)?),
            ("propagation", _) => {
                let hints = witness.iter().map(|hint| earlier(hint.word()?, 'n', &lines.nogoods));
                boolean::propagation(step, &hints.collect::<Result<Vec<_>>>()?)
            }
            ("choice", [ite]) => equality::choice(step, term(ite)?),
            ("linear", _) => equality::linear(step, &scaled(witness, literal)?),
            ("congruence", [a, b]) => equality::congruence(step, term(a)?, term(b)?),
            ("injectivity", [a, b]) => equality::injectivity(step, term(a)?, term(b)?),
            ("replacement", [a, b]) => equality::replacement(step, literal(a)?, literal(b)?),
            ("separation", _) => forms::separation(step, &scaled(witness, literal)?),
            ("span", [span, form]) => forms::span(step, literal(span)?, lines.form(form)?),
            ("split", [span, generator]) => forms::split(step, literal(span)?, term(generator)?),
            ("recipe", [span, parts @ ..]) => forms::recipe(step, literal(span)?, &lines.terms(parts)?),
            ("inclusion", [span, parts @ ..]) => {
                forms::inclusion(step, literal(span)?, &lines.literals(parts)?)
            }
            ("component", [atom, tests @ ..]) => {
                component::component(step, term(atom)?, &lines.literals(tests)?)
            }
            ("witness", [failed]) => summands::witness(step, literal(failed)?),
            ("summand", [held, atom]) => summands::summand(step, literal(held)?, term(atom)?),
            ("occurrence", [occurs]) => summands::occurrence(step, literal(occurs)?),
            ("cycle", _) => summands::cycle(step, &lines.terms(witness)?),
            ("sorted", [it, sort]) => summands::sorted(step, term(it)?, lines.script.sort_named(sort)?),
            ("sort-clash", [atom]) => summands::sort_clash(step, term(atom)?),
            ("narrowing", [application]) => rewriting::narrowing(step, term(application)?),
            ("redex", [rule, atoms @ ..]) => rewriting::redex(step, rule.number()?, &lines.terms(atoms)?),
            ("deduction", [deducible, form, anchors @ ..]) => {
                attacker::deduction(step, literal(deducible)?, lines.form(form)?, &lines.terms(anchors)?)
            }
            ("induction", [held, barred @ ..]) => {
                attacker::induction(step, literal(held)?, &lines.terms(barred)?)
            }
            ("support", _) => attacker::support(step, &scaled(witness, literal)?),
            ("counting", [disjoint]) => summands::counting(step, literal(disjoint)?),
            ("freshness", [denied, rest @ ..]) => {
                pads::freshness(step, literal(denied)?, &scaled(rest, literal)?)
            }
            ("pad", [denied, rest @ ..]) => pads::pad(step, literal(denied)?, &scaled(rest, literal)?),
            ("independence", [sum @ .., atom]) => {
                pads::independence(step, &lines.combination(sum)?, term(atom)?)
            }
            ("grading", [sum @ .., power]) => pads::grading(step, &lines.combination(sum)?, power.number()?),
            _ => Err("no rule has this name and such a witness".into()),
        }?;
        Ok(nogood)
    }
}

impl Lines<'_> {
    fn symbol(&self, name: &Sexp<'_>) -> Result<usize> {
        match self.script.names.meanings.get(name.name()?) {
            Some(&Meaning::Symbol(symbol)) => Ok(symbol),
            _ => Err(format!("the script does not declare {}", brief(name.name()?))),
        }
    }

    fn term(&self, name: &Sexp<'_>) -> Result<Term> {
        earlier(name.word()?, 't', &self.terms).copied()
    }

    fn terms(&self, names: &[Sexp<'_>]) -> Result<Vec<Term>> {
        names.iter().map(|name| self.term(name)).collect()
    }

    fn form(&self, name: &Sexp<'_>) -> Result<Rc<Form>> {
        earlier(name.word()?, 'f', &self.forms).cloned()
    }

    fn literal(&self, name: &Sexp<'_>) -> Result<Literal> {
        match name.word()?.strip_prefix('-') {
            Some(positive) => Ok(!*earlier(positive, 'p', &self.literals)?),
            None => earlier(name.word()?, 'p', &self.literals).copied(),
        }
    }

    fn literals(&self, names: &[Sexp<'_>]) -> Result<Vec<Literal>> {
        names.iter().map(|name| self.literal(name)).collect()
    }

    fn combination(&self, words: &[Sexp<'_>]) -> Result<pads::Combination> {
        let [padded, targets, outputs] = words else { return Err("no combination has this form".into()) };
        Ok(pads::Combination {
            padded: self.literal(padded)?,
            targets: scaled(targets.list()?, |it| self.literal(it))?,
            outputs: scaled(outputs.list()?, |it| self.term(it))?,
        })
    }

    fn new_form(&self, kind: &str, rest: &[Sexp<'_>]) -> Result<Form> {
        let (modulus, entries) = match (kind, rest) {
            ("modulo", [modulus, entries @ ..]) => (Some(poly(modulus.list()?)?), entries),
            ("bits", entries) => (None, entries),
            _ => return Err("no form has this shape".into()),
        };
        let place = |it: &Sexp<'_>| match it.list() {
            Ok([Sexp::Word("head"), name]) => self.symbol(name).map(Place::Head),
            _ => self.term(it).map(Place::Atom),
        };
        let mut weights = Combination::new();
        scaled(entries, place)?
            .iter()
            .try_for_each(|(place, weight)| add_entry(&mut weights, *place, weight))?;
        Ok(Form { modulus, weights })
    }

    fn new_formula(&self, kind: &str, rest: &[Sexp<'_>]) -> Result<Formula> {
        Ok(match (kind, rest) {
            ("and", _) => Formula::And(self.literals(rest)?),
            ("boolean", [name])
                if self.script.signature.symbols[self.symbol(name)?].kind == Kind::Boolean =>
            {
                Formula::Boolean(self.symbol(name)?)
            }
            ("zero", [term]) => Formula::Zero(self.term(term)?),
            ("disjoint", [term]) => Formula::Disjoint(self.term(term)?),
            ("normal", [term]) => Formula::Normal(self.term(term)?),
            ("within", [term, sort]) => Formula::Within(self.term(term)?, self.script.sort_named(sort)?),
            ("occurs", [constant, term]) => Formula::Occurs(self.term(constant)?, self.term(term)?),
            ("in-span", [target, generators @ ..]) => {
                Formula::Span(self.term(target)?, self.terms(generators)?)
            }
            ("deducible", [target, outputs @ ..]) => Formula::Deducible(
                self.term(target)?,
                pairs(outputs, |it| self.literal(it), |it| self.term(it))?,
            ),
            ("first", [target, barred, outputs @ ..]) => Formula::First(
                self.term(target)?,
                pairs(outputs, |it| self.literal(it), |it| self.term(it))?,
                self.terms(barred.list()?)?,
            ),
            ("vanishes", [form, term]) => Formula::Vanishes(self.form(form)?, self.term(term)?),
            ("tame", [form, term, anchors @ ..]) => {
                Formula::Tame(self.form(form)?, self.terms(anchors)?, self.term(term)?)
            }
            ("fresh", [atom, term]) => Formula::Fresh(self.term(atom)?, self.term(term)?),
            ("padded", _) => Formula::Padded(pairs(rest, |it| self.term(it), |it| self.term(it))?),
            _ => return Err("no formula has this form".into()),
        })
    }
}

fn number_in(name: &str, letter: char) -> Option<usize> {
    Sexp::Word(name.strip_prefix(letter)?).number().ok()
}

fn earlier<'a, T>(name: &str, letter: char, items: &'a [T]) -> Result<&'a T> {
    let item = number_in(name, letter).and_then(|number| items.get(number));
    item.ok_or_else(|| format!("{} is no earlier line whose name starts with {letter}", brief(name)))
}

fn poly(powers: &[Sexp<'_>]) -> Result<Poly> {
    let mut poly = Poly::default();
    powers.iter().try_for_each(|power| poly.flip(power.number()?))?;
    Ok(poly)
}

/// Each item is a name with the factor 1, or a list of a thing and the powers of its factor.
fn scaled<T>(items: &[Sexp<'_>], thing: impl Fn(&Sexp<'_>) -> Result<T>) -> Result<Vec<(T, Poly)>> {
    let read = |item: &Sexp<'_>| match item.list() {
        Ok([first, powers @ ..]) => Ok((thing(first)?, poly(powers)?)),
        _ => Ok((thing(item)?, Poly::one())),
    };
    items.iter().map(read).collect()
}

fn pairs<A, B>(
    items: &[Sexp<'_>],
    first: impl Fn(&Sexp<'_>) -> Result<A>,
    second: impl Fn(&Sexp<'_>) -> Result<B>,
) -> Result<Vec<(A, B)>> {
    require(items.len().is_multiple_of(2), "a list of pairs has an odd length")?;
    items.chunks(2).map(|pair| Ok((first(&pair[0])?, second(&pair[1])?))).collect()
}
