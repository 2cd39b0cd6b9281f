//! Sorts, symbols and rules as plain data, which print as declarations.

use std::fmt;

use super::tree::{CONSTANTS, Term, UNKNOWNS};

pub type Sort = &'static str;

#[derive(Clone, Debug)]
pub struct Subsort {
    pub name: Sort,
    pub parents: &'static [Sort],
    pub has_sums: bool,
}

/// A constant has no arguments.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub arguments: &'static [Sort],
    pub result: Sort,
    pub commutes: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub variables: Vec<(&'static str, Sort)>,
    pub left: Term,
    pub right: Term,
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub subsorts: Vec<Subsort>,
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub unknowns: Vec<(String, Sort)>,
}

impl Symbol {
    pub fn new(name: &str, arguments: &'static [Sort], result: Sort) -> Symbol {
        Symbol { name: name.to_owned(), arguments, result, commutes: false }
    }
}

impl Signature {
    /// That of the problems without sorts and rules.
    pub fn plain() -> Signature {
        let mut symbols = Vec::from(CONSTANTS.map(|name| Symbol::new(name, &[], "Term")));
        symbols.extend([Symbol::new("f", &["Term"], "Term"), Symbol::new("g", &["Term", "Term"], "Term")]);
        Signature {
            symbols,
            unknowns: UNKNOWNS.map(|name| (name.to_owned(), "Term")).into(),
            ..Signature::default()
        }
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.iter().find(|symbol| symbol.name == name)
    }

    pub fn is_below(&self, lower: &str, upper: &str) -> bool {
        let parents = self.subsorts.iter().filter(|it| it.name == lower).flat_map(|it| it.parents);
        lower == upper || parents.into_iter().any(|parent| self.is_below(parent, upper))
    }

    /// The sorts with sums at or below a sort.
    pub fn with_sums(&self, sort: &str) -> Vec<Sort> {
        let all = self.subsorts.iter().filter(|it| it.has_sums).map(|it| it.name).chain(["Term"]);
        all.filter(|lower| self.is_below(lower, sort)).collect()
    }

    /// Whether a normal form has the sort, with its unknowns taken for atoms.
    pub fn has_sort(&self, term: &Term, sort: &str) -> bool {
        match term {
            Term::Name(name) | Term::Apply(name, _) => {
                let unknown =
                    self.unknowns.iter().find(|unknown| unknown.0 == *name).map(|unknown| unknown.1);
                let own = unknown.or(self.symbol(name).map(|symbol| symbol.result));
                self.is_below(own.or(name.split_once(':').map(|parts| parts.1)).unwrap_or("Term"), sort)
            }
            Term::Zero => !self.with_sums(sort).is_empty(),
            Term::H(inner) => self.with_sums(sort).iter().any(|lower| self.has_sort(inner, lower)),
            Term::Plus(parts) => {
                self.with_sums(sort).iter().any(|lower| parts.iter().all(|it| self.has_sort(it, lower)))
            }
        }
    }

    pub fn is_well_sorted(&self, term: &Term) -> bool {
        match term {
            Term::Zero | Term::Name(_) => true,
            Term::H(inner) => self.is_well_sorted(inner),
            Term::Plus(parts) => parts.iter().all(|part| self.is_well_sorted(part)),
            Term::Apply(name, parts) => {
                let mut places = parts.iter().zip(self.symbol(name).unwrap().arguments);
                places.all(|(part, sort)| self.has_sort(part, sort) && self.is_well_sorted(part))
            }
        }
    }
}

impl fmt::Display for Subsort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sums = if self.has_sums { " :sums" } else { "" };
        writeln!(out, "(declare-subsort {} {}{sums})", self.name, self.parents.join(" "))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables: String =
            self.variables.iter().map(|(name, sort)| format!("({name} {sort})")).collect();
        writeln!(out, "(declare-rule ({variables}) {} {})", self.left, self.right)
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.subsorts.iter().try_for_each(|subsort| subsort.fmt(out))?;
        for Symbol { name, arguments, result, commutes } in &self.symbols {
            match (arguments.join(" "), if *commutes { " :commutative" } else { "" }) {
                (sorts, _) if sorts.is_empty() => writeln!(out, "(declare-free {name} {result})")?,
                (sorts, attribute) => writeln!(out, "(declare-fun {name} ({sorts}) {result}{attribute})")?,
            }
        }
        self.rules.iter().try_for_each(|rule| rule.fmt(out))?;
        self.unknowns.iter().try_for_each(|(name, sort)| writeln!(out, "(declare-var {name} {sort})"))
    }
}
