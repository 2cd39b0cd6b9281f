//! The sorts, symbols and rules that are declared.

use crate::{Result, require};

/// A set of sorts. Bit i stands for the sort of number i, and `Term` is number 0.
pub type Sorts = u128;

#[derive(Clone, Copy)]
pub struct Sort {
    /// With itself.
    pub above: Sorts,
    pub has_sums: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unknown,
    Boolean,
    /// A constant or a function symbol.
    Free,
}

pub struct Symbol {
    pub kind: Kind,
    pub arguments: Vec<usize>,
    pub sort: usize,
    pub commutes: bool,
    pub is_public: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Pattern {
    Variable(usize),
    /// A constant has no arguments.
    Apply(usize, Vec<Pattern>),
    /// This power of h, of the sum of the parts. It stands only in a right side.
    Sum(usize, Vec<Pattern>),
}

impl Pattern {
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Variable(_) => &[],
            Pattern::Apply(_, parts) | Pattern::Sum(_, parts) => parts,
        }
    }

    pub fn head(&self) -> Option<usize> {
        if let Pattern::Apply(symbol, _) = self { Some(*symbol) } else { None }
    }

    /// Those strictly inside it, each before its own parts.
    pub fn subterms(&self) -> Vec<&Pattern> {
        self.parts().iter().flat_map(|part| [part].into_iter().chain(part.subterms())).collect()
    }
}

pub struct Rule {
    pub left: Pattern,
    pub right: Pattern,
    /// The sort of each variable.
    pub variables: Vec<usize>,
}

/// What the attacker may multiply by.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Ring {
    Bits,
    #[default]
    Polynomials,
    Fractions,
}

pub struct Signature {
    pub sorts: Vec<Sort>,
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub ring: Ring,
}

impl Default for Signature {
    fn default() -> Signature {
        let (symbols, rules, ring) = Default::default();
        Signature { sorts: vec![Sort { above: 1, has_sums: true }], symbols, rules, ring }
    }
}

impl Signature {
    pub fn declare_sort(&mut self, parents: &[usize], has_sums: bool) -> Result<usize> {
        require(self.sorts.len() < Sorts::BITS as usize, "there are more than 127 subsorts")?;
        let above = parents.iter().fold(1, |all, &parent| all | self.sorts[parent].above);
        let summable = Vec::from_iter(self.with_sums().filter(|&sort| above >> sort & 1 == 1));
        let is_chain = summable.windows(2).all(|pair| self.is_below(pair[1], pair[0]));
        require(is_chain, "two sorts with sums share a subsort, and neither is below the other")?;
        self.sorts.push(Sort { above: above | 1 << self.sorts.len(), has_sums });
        Ok(self.sorts.len() - 1)
    }

    pub fn is_below(&self, lower: usize, upper: usize) -> bool {
        self.sorts[lower].above >> upper & 1 == 1
    }

    /// The sort and those below it.
    pub fn below(&self, upper: usize) -> Sorts {
        (0..self.sorts.len()).filter(|&sort| self.is_below(sort, upper)).fold(0, |all, sort| all | 1 << sort)
    }

    pub fn with_sums(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.sorts.len()).filter(|&sort| self.sorts[sort].has_sums)
    }

    /// The sorts of a sum whose summands have these: those above a sort with sums that holds every summand.
    pub fn sorts_of_sum(&self, summands: impl Iterator<Item = Sorts>) -> Sorts {
        let common = summands.fold(Sorts::MAX, |all, sorts| all & sorts);
        self.with_sums().filter(|&sort| common >> sort & 1 == 1).fold(0, |all, it| all | self.sorts[it].above)
    }

    /// The sorts of an application, if its arguments have the sorts of their places.
    pub fn sorts_of_application(&self, symbol: usize, arguments: &[Sorts]) -> Result<Sorts> {
        let Symbol { arguments: places, sort, .. } = &self.symbols[symbol];
        require(places.len() == arguments.len(), "a symbol has the wrong number of arguments")?;
        let fits = arguments.iter().zip(places).all(|(sorts, place)| sorts >> place & 1 == 1);
        require(fits, "an argument lacks the sort of its place").map(|()| self.sorts[*sort].above)
    }

    pub fn rules_of(&self, symbol: usize) -> impl Iterator<Item = (usize, &Rule)> {
        self.rules.iter().enumerate().filter(move |(_, rule)| rule.left.head() == Some(symbol))
    }

    /// Whether a term may stand in all the places of a rule's variable, and yet lack its sort.
    pub fn is_narrow(&self, rule: &Rule, variable: usize) -> bool {
        let fits = |pattern: &Pattern| {
            let places = pattern.head().map_or(&[][..], |symbol| &self.symbols[symbol].arguments);
            pattern.parts().iter().zip(places).any(|(part, &place)| {
                *part == Pattern::Variable(variable) && self.is_below(place, rule.variables[variable])
            })
        };
        !fits(&rule.left) && !rule.left.subterms().into_iter().any(fits)
    }
}
