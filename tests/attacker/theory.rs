//! What declarations say, and what terms and formulas then mean.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::deduction::{Attacker, Span};
use super::text::{Text, word};
use super::value::{Atom, Value, powers};

/// A Boolean is true unless its value is 0. An unknown without a value stands for itself.
pub type Values = BTreeMap<String, Value>;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Homomorphism {
    #[default]
    Public,
    Private,
    Divisible,
}

/// A function, a constant or an unknown.
#[derive(Clone, Default)]
pub struct Symbol {
    pub arguments: Vec<String>,
    pub sort: String,
    pub is_public: bool,
    pub commutes: bool,
    pub is_unknown: bool,
}

#[derive(Clone)]
pub struct Rule {
    /// With their sorts.
    pub variables: BTreeMap<String, String>,
    pub left: Text,
    pub right: Text,
}

#[derive(Clone, Default)]
pub struct Theory {
    pub declarations: Vec<Text>,
    pub homomorphism: Homomorphism,
    pub symbols: BTreeMap<String, Symbol>,
    pub rules: Vec<Rule>,
    /// Each sort with a parent.
    subsorts: Vec<(String, String)>,
    with_sums: Vec<String>,
}

impl Theory {
    pub fn new(declarations: Vec<Text>) -> Theory {
        let mut theory = Theory { with_sums: vec!["Term".to_owned()], ..Theory::default() };
        declarations.into_iter().for_each(|declaration| theory.declare(declaration));
        theory
    }

    pub fn declare(&mut self, declaration: Text) {
        let (parts, has) = (declaration.arguments(), |attribute| declaration.mentions(attribute));
        let name = |text: &Text| text.head().to_owned();
        match declaration.head() {
            "declare-homomorphism" if has(":private") => self.homomorphism = Homomorphism::Private,
            "declare-homomorphism" if has(":divisible") => self.homomorphism = Homomorphism::Divisible,
            "declare-homomorphism" => {}
            "declare-subsort" => {
                self.subsorts.extend(parts[1..].iter().map(|parent| (name(&parts[0]), name(parent))));
                self.with_sums.extend(has(":sums").then(|| name(&parts[0])));
            }
            "declare-rule" => {
                let variables = parts[0].items().iter().map(|it| (name(it), name(&it.items()[1]))).collect();
                self.rules.push(Rule { variables, left: parts[1].clone(), right: parts[2].clone() });
            }
            command => {
                let symbol = Symbol {
                    arguments: parts[1].items().iter().map(name).collect(),
                    sort: name(&parts[if command == "declare-fun" { 2 } else { 1 }]),
                    is_public: has(":public"),
                    commutes: has(":commutative"),
                    is_unknown: command == "declare-var",
                };
                self.symbols.insert(name(&parts[0]), symbol);
            }
        }
        self.declarations.push(declaration);
    }

    /// With their sorts, in the order of their declarations.
    pub fn unknowns(&self) -> Vec<(&str, &str)> {
        let declarations = self.declarations.iter().filter(|it| it.head() == "declare-var");
        declarations.map(|it| (it.items()[1].head(), it.items()[2].head())).collect()
    }

    pub fn is_public(&self, name: &str) -> bool {
        self.symbols.get(name).is_some_and(|symbol| symbol.is_public)
    }

    pub fn heads_a_rule(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.left.head() == name)
    }

    pub fn is_below(&self, lower: &str, upper: &str) -> bool {
        lower == upper || self.subsorts.iter().any(|it| it.0 == lower && self.is_below(&it.1, upper))
    }

    /// The first sort with sums at or below a sort.
    pub fn sums_in(&self, sort: &str) -> Option<&str> {
        self.with_sums.iter().map(String::as_str).find(|lower| self.is_below(lower, sort))
    }

    pub fn has_sort(&self, value: &Value, sort: &str) -> bool {
        let is_in = |atom: &Atom, sort: &str| {
            let declared = || self.symbols.get(&atom.name).map(|symbol| &*symbol.sort);
            let own = atom.name.split_once(':').map(|it| it.1).or_else(declared);
            own.is_some_and(|own| self.is_below(own, sort))
        };
        let holds_all =
            |lower: &String| self.is_below(lower, sort) && value.0.keys().all(|it| is_in(it, lower));
        value.as_atom().is_some_and(|atom| is_in(atom, sort)) || self.with_sums.iter().any(holds_all)
    }

    pub fn accepts(&self, name: &str, arguments: &[Value]) -> bool {
        let sorts = self.symbols.get(name).into_iter().flat_map(|symbol| &symbol.arguments);
        arguments.iter().zip(sorts).all(|(argument, sort)| self.has_sort(argument, sort))
    }

    /// Extends the values of the rule's variables so that the pattern becomes the value.
    pub fn matches(&self, rule: &Rule, pattern: &Text, value: &Value, found: &mut Values) -> bool {
        if let Some(sort) = rule.variables.get(pattern.head()) {
            return self.has_sort(value, sort)
                && found.entry(pattern.head().to_owned()).or_insert_with(|| value.clone()) == value;
        }
        value.as_atom().is_some_and(|atom| {
            let mut places = pattern.arguments().iter().zip(&atom.arguments);
            atom.name == pattern.head() && places.all(|it| self.matches(rule, it.0, it.1, found))
        })
    }

    fn rewritten(&self, application: &Value) -> Option<Value> {
        self.rules.iter().find_map(|rule| {
            let mut found = Values::new();
            self.matches(rule, &rule.left, application, &mut found).then(|| self.value(&rule.right, &found))
        })
    }

    fn application(&self, name: &str, mut arguments: Vec<Value>) -> Value {
        if self.symbols[name].commutes {
            arguments.sort();
        }
        Value::of(&Rc::new(Atom { name: name.to_owned(), arguments }))
    }

    pub fn apply(&self, name: &str, arguments: Vec<Value>) -> Value {
        let application = self.application(name, arguments);
        self.rewritten(&application).unwrap_or(application)
    }

    pub fn value(&self, term: &Text, values: &Values) -> Value {
        let (parts, value) = (term.arguments(), |part| self.value(part, values));
        match term.head() {
            "0" | "false" => Value::default(),
            "+" => parts.iter().map(value).fold(Value::default(), |sum, it| sum.plus(&it)),
            "h" => value(&parts[0]).times(2),
            "_" => {
                let power = term.items()[0].items()[2].head().parse().unwrap();
                value(&parts[0]).times(1u128.checked_shl(power).expect("the degree is past the oracle's"))
            }
            "ite" => value(&parts[if self.holds(&parts[0], values) { 1 } else { 2 }]),
            "as" => Value::name(&format!("{}:{}", parts[0], parts[1])),
            "let" => {
                let bound = parts[0].items().iter().map(|it| (it.head().to_owned(), value(&it.items()[1])));
                self.value(&parts[1], &values.clone().into_iter().chain(bound).collect())
            }
            name if !parts.is_empty() => self.apply(name, parts.iter().map(value).collect()),
            name if values.contains_key(name) => values[name].clone(),
            name if name.starts_with('@') => Value::name(&format!("{name}:Term")),
            name => Value::name(name),
        }
    }

    /// The instance of a normal form, unless anything in it cancels or is rewritten.
    fn irreducible_instance(&self, term: &Value, values: &Values) -> Option<Value> {
        let mut sum = Value::default();
        for (atom, &coefficient) in &term.0 {
            let instance = if atom.arguments.is_empty() {
                self.value(&word(&atom.name), values)
            } else {
                let arguments = atom.arguments.iter().map(|it| self.irreducible_instance(it, values));
                Some(self.application(&atom.name, arguments.collect::<Option<_>>()?))
                    .filter(|it| self.rewritten(it).is_none())?
            };
            for summand in powers(coefficient).map(|power| instance.times(1 << power)) {
                let cancels = summand.0.iter().any(|it| sum.0.get(it.0).is_some_and(|old| old & it.1 != 0));
                if cancels || (summand.is_zero() && term.as_atom().is_none()) {
                    return None;
                }
                sum = sum.plus(&summand);
            }
        }
        Some(sum)
    }

    pub fn holds(&self, formula: &Text, values: &Values) -> bool {
        let parts = formula.arguments();
        let (value, holds) = (|part| self.value(part, values), |part| self.holds(part, values));
        let is_irreducible =
            |term| self.irreducible_instance(&self.value(term, &Values::new()), values).is_some();
        let others = || Vec::from_iter(parts[1..].iter().map(value));
        match formula.head() {
            "not" => !holds(&parts[0]),
            "and" => parts.iter().all(holds),
            "or" => parts.iter().any(holds),
            "=>" => !holds(&parts[0]) || holds(&parts[1]),
            "=" => value(&parts[0]) == value(&parts[1]),
            "distinct" => value(&parts[0]) != value(&parts[1]),
            "asym=" => value(&parts[0]) == value(&parts[1]) && is_irreducible(&parts[1]),
            "irreducible" => is_irreducible(&parts[0]),
            "occurs" => value(&parts[1]).atoms().iter().any(|atom| atom.name == parts[0].head()),
            "in-span" => Span::new(Homomorphism::Private, others()).contains(&value(&parts[0])),
            "deducible" => {
                let target = value(&parts[0]);
                Attacker::new(self, others(), &target).can_make(&target)
            }
            _ => !value(formula).is_zero(),
        }
    }
}
