//! Seeded random signatures like those of protocols, with terms and formulas over them.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::read::{self, Substitution};
use super::rewriting::substitute;
use super::signature::{Rule, Signature, Sort, Subsort, Symbol};
use super::tree::{Formula, Term, UNKNOWNS};

/// A sort that changes what the others hold: with it, a key can be 0 or a sum.
pub const NULL: Subsort = Subsort { name: "Null", parents: &["Key", "Block"], has_sums: true };
/// A sort in which two others meet.
pub const TOKEN: Subsort = Subsort { name: "Token", parents: &["Public", "Nonce"], has_sums: false };

pub struct Protocol {
    pub rng: ChaCha8Rng,
    pub signature: Signature,
    pub has_h: bool,
    /// Whether formulas may be of any kind, or only of those that have unifiers.
    pub takes_any_formula: bool,
}

impl Protocol {
    /// The seed's lowest bit switches on h. Each signature has a few of the symbols, so that they meet each other.
    pub fn new(seed: u64, unknowns: usize) -> Protocol {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let sort = |name, parents, has_sums| Subsort { name, parents, has_sums };
        let mut subsorts = vec![
            sort("Msg", &["Term"], rng.random()),
            sort("Block", &["Msg"], true),
            sort("Public", &["Msg"], false),
            sort("Key", &["Msg"], false),
            sort("Name", &["Public", "Key", "Block"], false),
            sort("Nonce", &["Block"], false),
        ];
        subsorts
            .extend([NULL, TOKEN, sort("Tag", &["Msg"], true)].into_iter().filter(|_| rng.random_bool(0.25)));
        let sorts =
            Vec::from_iter(subsorts.iter().map(|it| it.name).chain(["Term", "Msg", "Msg", "Block", "Block"]));
        let unknowns = UNKNOWNS[..unknowns]
            .iter()
            .map(|name| (name.to_string(), *sorts.choose(&mut rng).unwrap()))
            .collect();
        let constants = [("a", "Name"), ("b", "Nonce"), ("c", "Key")];
        let symbols = constants.map(|(name, sort)| Symbol::new(name, &[], sort)).into();
        let signature = Signature { subsorts, symbols, rules: Vec::new(), unknowns };
        let mut protocol = Protocol { rng, signature, has_h: seed & 1 == 1, takes_any_formula: true };
        for theory in rand::seq::index::sample(&mut protocol.rng, 8, 2 + seed as usize / 2 % 2) {
            protocol.add_theory(theory);
        }
        protocol
    }

    /// The protocol of the seed, and for every other seed a second one that also has rules which build their right
    /// side.
    fn variants(seed: u64, unknowns: usize) -> impl Iterator<Item = Protocol> {
        let building = (seed / 4).is_multiple_of(2).then(|| {
            let mut protocol = Protocol::new(seed, unknowns);
            // With fewer other symbols, the new ones meet each other often.
            if protocol.rng.random() {
                protocol.signature.symbols.retain(|symbol| symbol.arguments.is_empty());
                protocol.signature.rules.clear();
            }
            protocol.add_building_rules();
            protocol
        });
        [Protocol::new(seed, unknowns)].into_iter().chain(building)
    }

    fn add_building_rules(&mut self) {
        let rule = |sorts: [Sort; 2], left, right| Rule {
            variables: vec![("s", sorts[0]), ("t", sorts[1])],
            left: read::term(left),
            right: read::term(right),
        };
        let Signature { symbols, rules, .. } = &mut self.signature;
        symbols.push(Symbol::new("seal", &["Block"], "Block"));
        match self.rng.random_range(0..4) {
            0 => {
                symbols
                    .extend(["hide", "reveal"].map(|name| Symbol::new(name, &["Block", "Block"], "Block")));
                rules.push(rule(["Block"; 2], "(reveal (hide s t) t)", "s"));
                rules.push(rule(["Block"; 2], "(reveal (seal (hide s t)) t)", "(seal s)"));
            }
            1 => {
                symbols.push(Symbol::new("flip", &["Block", "Block"], "Block"));
                let right = if self.has_h { "(seal (+ s (h t)))" } else { "(seal (+ s t))" };
                rules.push(rule(["Block"; 2], "(flip (seal s) t)", right));
            }
            2 => {
                symbols.push(Symbol::new("open", &["Block"], "Block"));
                let right = if self.has_h { "(+ s (h s) b)" } else { "(+ s (seal b))" };
                rules.push(rule(
                    [*["Block", "Nonce"].choose(&mut self.rng).unwrap(); 2],
                    "(open (seal s))",
                    right,
                ));
            }
            _ => {
                symbols.push(Symbol::new("join", &["Block", "Block"], "Block"));
                symbols.push(Symbol { commutes: true, ..Symbol::new("both", &["Block", "Block"], "Block") });
                rules.push(rule(["Block"; 2], "(join (seal s) (seal t))", "(+ t (both s t))"));
            }
        }
    }

    /// The variants of each seed, with the seed.
    pub fn all(seeds: impl Iterator<Item = u64>, unknowns: usize) -> impl Iterator<Item = (u64, Protocol)> {
        seeds.flat_map(move |seed| Protocol::variants(seed, unknowns).map(move |protocol| (seed, protocol)))
    }

    fn add_theory(&mut self, number: usize) {
        let narrow = *["Msg", "Msg", "Block", "Key"].choose(&mut self.rng).unwrap();
        let rule = |s, t, left, right| Rule {
            variables: vec![("s", s), ("t", t)],
            left: read::term(left),
            right: read::term(right),
        };
        let (Signature { symbols, rules, .. }, is_wide) = (&mut self.signature, self.rng.random());
        match number {
            0 => symbols.push(Symbol::new("hash", &["Msg"], "Block")),
            1 => symbols.push(Symbol::new("wrap", &["Name"], "Key")),
            2 => symbols.push(Symbol { commutes: true, ..Symbol::new("shared", &["Name", "Name"], "Key") }),
            3 => symbols.push(Symbol { commutes: true, ..Symbol::new("mix", &["Block", "Block"], "Block") }),
            4 => {
                symbols.extend([
                    Symbol::new("pair", &["Msg", "Msg"], "Msg"),
                    Symbol::new("first", &["Msg"], "Msg"),
                ]);
                rules.push(rule(narrow, "Msg", "(first (pair s t))", "s"));
            }
            5 => {
                symbols.extend(["enc", "dec"].map(|name| Symbol::new(name, &["Key", "Msg"], "Msg")));
                rules.push(rule("Key", narrow, "(dec s (enc s t))", "t"));
                rules.extend(
                    (is_wide && narrow == "Msg").then(|| rule("Key", "Msg", "(enc s (dec s t))", "t")),
                );
            }
            6 => {
                symbols.extend(["E", "D"].map(|name| Symbol::new(name, &["Block"], "Block")));
                rules
                    .extend([rule("Block", "Msg", "(E (D s))", "s"), rule("Block", "Msg", "(D (E s))", "s")]);
            }
            _ => {
                symbols.push(Symbol::new("same", &["Msg", "Msg"], "Block"));
                rules.push(rule(narrow, "Msg", "(same s s)", if is_wide { "(+ a b)" } else { "a" }));
            }
        }
    }

    /// A term that has the sort as it is written. It is open if it may hold unknowns, and else may hold parameters.
    pub fn term(&mut self, sort: Sort, depth: usize, is_open: bool) -> Term {
        let signature = &self.signature;
        let fits = |lower: Sort| signature.is_below(lower, sort);
        let symbols = signature.symbols.iter().filter(|it| fits(it.result) && !it.arguments.is_empty());
        let symbol = Vec::from_iter(symbols).choose(&mut self.rng).map(|&symbol| symbol.clone());
        let with_sums = signature.with_sums(sort).choose(&mut self.rng).copied();
        match (if depth == 0 { 0 } else { self.rng.random_range(0..10) }, symbol, with_sums) {
            (2..6, Some(Symbol { name, arguments, .. }), _) => {
                Term::Apply(name, arguments.iter().map(|sort| self.term(sort, depth - 1, is_open)).collect())
            }
            (6, _, Some(sort)) if self.has_h => self.term(sort, depth - 1, is_open).under_h(1),
            (6.., _, Some(sort)) => {
                Term::Plus(vec![self.term(sort, depth - 1, is_open), self.term(sort, depth - 1, is_open)])
            }
            (1, _, Some(_)) if self.rng.random_bool(0.3) => Term::Zero,
            _ => {
                let constants =
                    signature.symbols.iter().filter(|it| fits(it.result) && it.arguments.is_empty());
                let mut names = Vec::from_iter(constants.map(|constant| constant.name.clone()));
                let unknowns = signature.unknowns.iter().filter(|unknown| is_open && fits(unknown.1));
                names.extend(unknowns.flat_map(|unknown| vec![unknown.0.clone(); 4]));
                let lower = signature.subsorts.iter().map(|it| it.name).filter(|&it| fits(it));
                let parameter = Vec::from_iter(lower.filter(|_| !is_open))
                    .choose(&mut self.rng)
                    .map(|it| format!("@0:{it}"));
                names.extend(parameter);
                names.choose(&mut self.rng).map_or(Term::Zero, |name| Term::Name(name.clone()))
            }
        }
    }

    pub fn values(&mut self) -> Substitution {
        let mut values = Substitution::new();
        for (name, sort) in self.signature.unknowns.clone() {
            let term = self.term(sort, 2, false);
            values.insert(name, self.signature.normal_form(&term));
        }
        values
    }

    fn side(&mut self) -> Term {
        let (sort, depth) = (
            *["Term", "Msg", "Msg", "Block", "Key"].choose(&mut self.rng).unwrap(),
            self.rng.random_range(0..3),
        );
        self.term(sort, depth, true)
    }

    pub fn formula(&mut self) -> Formula {
        let not = |formula| Formula::Not(Box::new(formula));
        let constant = *["a", "b", "c"].choose(&mut self.rng).unwrap();
        match self.rng.random_range(0..if self.takes_any_formula { 20 } else { 15 }) {
            ..4 => Formula::Equal(self.side(), self.side()),
            4..7 => Formula::AsymEqual(self.side(), self.side()),
            7..9 => Formula::Irreducible(self.side()),
            9..11 => not(Formula::Equal(self.side(), self.side())),
            11 => not(Formula::Occurs(constant, self.side())),
            12 => Formula::InSpan(self.side(), vec![self.side(), self.side()]),
            13..15 => Formula::Connective("or", Box::new([self.formula(), self.formula()])),
            15 => Formula::Occurs(constant, self.side()),
            16..19 => not(self.formula()),
            _ => Formula::Connective("xor", Box::new([self.formula(), self.formula()])),
        }
    }

    /// Formulas that the values satisfy. Some equate a term with a part of its instance.
    pub fn planted(&mut self, values: &Substitution, count: usize) -> Vec<Formula> {
        let mut formulas = Vec::new();
        while formulas.len() < count {
            let formula = if self.rng.random_bool(0.3) {
                let (side, mut some) = (self.side(), values.clone());
                some.retain(|_, value| !value.to_string().contains('@') && self.rng.random_bool(0.8));
                let sides = (self.signature.normal_form(&substitute(&side, &some)), side);
                if self.rng.random() {
                    Formula::Equal(sides.0, sides.1)
                } else {
                    Formula::AsymEqual(sides.0, sides.1)
                }
            } else {
                self.formula()
            };
            formulas.extend(self.signature.holds(&formula, values).then_some(formula));
        }
        formulas
    }
}
