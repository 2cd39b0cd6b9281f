//! Seeded theories, and random terms and formulas over them.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::text::{Text, call, read, word};
use super::theory::{Homomorphism, Theory, Values};
use super::value::{Polynomial, Value, multiple, sum};

const BASE: &str = "(declare-free a Term) (declare-free b Term) (declare-free k Term) (declare-free s Term)
    (declare-fun P (Term) Term)";

const EXTENSIONS: [&str; 19] = [
    "(declare-fun H (Term) Term :public)",
    "(declare-fun mix (Term Term) Term :public :commutative)",
    "(declare-fun pair (Term Term) Term :public) (declare-fun fst (Term) Term :public)
     (declare-fun snd (Term) Term :public) (declare-rule ((u Term) (v Term)) (fst (pair u v)) u)
     (declare-rule ((u Term) (v Term)) (snd (pair u v)) v)",
    "(declare-fun senc (Term Term) Term :public) (declare-fun sdec (Term Term) Term :public)
     (declare-rule ((u Term) (v Term)) (sdec u (senc u v)) v)",
    "(declare-fun pk (Term) Term :public) (declare-fun aenc (Term Term) Term :public)
     (declare-fun adec (Term Term) Term :public) (declare-rule ((u Term) (v Term)) (adec u (aenc (pk u) v)) v)",
    // Ciphers with inverses: secret, public in one direction, and public with a key.
    "(declare-fun E (Term) Term) (declare-fun D (Term) Term)
     (declare-rule ((u Term)) (D (E u)) u) (declare-rule ((u Term)) (E (D u)) u)",
    "(declare-fun raise (Term) Term :public) (declare-fun root (Term) Term)
     (declare-rule ((u Term)) (root (raise u)) u) (declare-rule ((u Term)) (raise (root u)) u)",
    "(declare-fun enc (Term Term) Term :public) (declare-fun dec (Term Term) Term :public)
     (declare-rule ((u Term) (v Term)) (dec u (enc u v)) v) (declare-rule ((u Term) (v Term)) (enc u (dec u v)) v)",
    // Ground right sides.
    "(declare-fun sign (Term Term) Term :public) (declare-fun verify (Term Term) Term :public)
     (declare-rule ((u Term) (v Term)) (verify (P u) (sign u v)) s)",
    "(declare-fun leak (Term Term) Term :public) (declare-fun tag (Term) Term)
     (declare-rule ((u Term)) (leak (P u) (tag u)) (+ k (h s) (tag a)))",
    // A secret may lie below a symbol that the attacker can add, and a sibling may have a variable of its own.
    "(declare-fun wrap (Term Term) Term :public) (declare-fun box (Term Term) Term)
     (declare-fun peel (Term) Term :public) (declare-rule ((u Term) (v Term)) (peel (wrap (box u v) v)) u)",
    "(declare-fun coat (Term) Term :public) (declare-fun strip (Term Term) Term :public)
     (declare-rule ((u Term) (v Term)) (strip (coat (coat u)) (P v)) u)",
    "(declare-fun twin (Term Term) Term :public) (declare-fun part (Term Term) Term :public)
     (declare-rule ((u Term) (v Term)) (part (twin u v) (twin v a)) u)",
    // A right side that is an application, one that is found twice, and one that can be opened.
    "(declare-fun cert (Term Term) Term) (declare-fun show (Term) Term :public)
     (declare-rule ((u Term) (v Term)) (show (cert (P u) v)) (P u))",
    "(declare-fun share (Term Term) Term) (declare-fun join (Term Term) Term :public)
     (declare-rule ((u Term) (v Term)) (join (share u v) (share v u)) u)",
    "(declare-fun cell (Term) Term) (declare-fun fetch (Term) Term :public) (declare-fun agree (Term Term) Term :commutative)
     (declare-fun meet (Term Term) Term :public) (declare-rule ((u Term)) (fetch (cell u)) u)
     (declare-rule ((u Term)) (meet u (P u)) (cell (+ s (cell k))))",
    // Only the honest side can use these.
    "(declare-fun seal (Term) Term :public) (declare-fun unseal (Term) Term) (declare-fun blind (Term Term) Term)
     (declare-rule ((u Term)) (unseal (seal u)) u) (declare-rule ((u Term) (v Term)) (blind (seal u) v) (+ (P u) (h v)))",
    "(declare-subsort Key Term) (declare-free key Key) (declare-fun derive (Term) Key :public)
     (declare-fun lock (Term Term) Term :public) (declare-fun unlock (Term) Term :public)
     (declare-rule ((u Key) (v Term)) (unlock (lock u v)) v)",
    "(declare-subsort Msg Term) (declare-subsort Block Msg :sums) (declare-subsort Name Block)
     (declare-free alice Name) (declare-free nonce Block) (declare-fun name (Term) Name)
     (declare-fun pad (Block) Msg :public) (declare-fun unpad (Msg) Block :public)
     (declare-rule ((u Block)) (unpad (pad u)) u)",
];

pub struct Generator {
    pub random: ChaCha8Rng,
    pub theory: Theory,
    /// The unknowns that a term may hold.
    pub scope: Vec<String>,
    /// Terms draw on earlier ones, so that these meet each other.
    pub earlier: Vec<Text>,
    has_h: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let kind = ["", ":private", ":divisible"][seed as usize % 3];
        let count = random.random_range(0..=3);
        let extensions = String::from_iter(EXTENSIONS.choose_multiple(&mut random, count).copied());
        let theory = Theory::new(read(&format!("(declare-homomorphism h {kind}) {BASE} {extensions}")));
        Generator { has_h: random.random_bool(0.8), random, theory, scope: Vec::new(), earlier: Vec::new() }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    pub fn one_in(&mut self, bound: usize) -> bool {
        self.below(bound) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    pub fn factor(&mut self) -> Polynomial {
        if self.has_h { self.pick(&[1, 1, 2, 2, 3, 3, 4, 5, 7]) } else { 1 }
    }

    pub fn declare(&mut self, command: &str, prefix: &str, sort: &str) -> Text {
        let name = word(&format!("{prefix}{}", self.theory.declarations.len()));
        self.theory.declare(call(command, [name.clone(), word(sort)]));
        name
    }

    /// The sorts of the symbols.
    pub fn sorts(&self) -> Vec<String> {
        self.theory.symbols.values().map(|it| it.sort.clone()).filter(|sort| sort != "Bool").collect()
    }

    fn symbols(&self, sort: &str, has_arguments: bool) -> Vec<String> {
        let fitting = self.theory.symbols.iter().filter(|(_, it)| {
            !it.is_unknown && it.arguments.is_empty() != has_arguments && self.theory.is_below(&it.sort, sort)
        });
        fitting.map(|it| it.0.clone()).collect()
    }

    pub fn term(&mut self, sort: &str, depth: usize) -> Text {
        let (sums, functions) = (self.theory.sums_in(sort).map(str::to_owned), self.symbols(sort, true));
        let term = match (if depth == 0 { 0 } else { self.below(12) }, sums) {
            (2..=4, Some(sort)) => sum([self.term(&sort, depth - 1), self.term(&sort, depth - 1)]),
            (5, Some(sort)) => multiple(self.factor(), &self.term(&sort, depth - 1)),
            (6, _) if sort == "Term" && !self.earlier.is_empty() => return self.pick(&self.earlier.clone()),
            (7, _) if sort == "Term" && !self.theory.rules.is_empty() => {
                let rule = self.pick(&self.theory.rules.clone());
                let pattern = self
                    .pick(&Vec::from_iter(rule.left.parts().into_iter().filter(|it| !it.items().is_empty())));
                rule.variables.iter().fold(pattern.clone(), |term, (variable, sort)| {
                    super::shrink::replace(&term, &word(variable), &self.term(sort, depth - 1))
                })
            }
            (6.., _) if !functions.is_empty() => {
                let name = self.pick(&functions);
                let sorts = self.theory.symbols[&name].arguments.clone();
                call(&name, Vec::from_iter(sorts.iter().map(|sort| self.term(sort, depth - 1))))
            }
            _ => {
                let is_of_sort = |it: &&String| self.theory.is_below(&self.theory.symbols[*it].sort, sort);
                let unknowns = Vec::from_iter(self.scope.iter().filter(is_of_sort).cloned());
                let names =
                    if unknowns.is_empty() || self.one_in(2) { self.symbols(sort, false) } else { unknowns };
                return word(&self.pick(&names));
            }
        };
        self.earlier.push(term.clone());
        term
    }

    /// A formula without the attacker.
    pub fn condition(&mut self) -> Text {
        let left = if self.scope.is_empty() || self.one_in(3) {
            self.term("Term", 1)
        } else {
            word(&self.pick(&self.scope.clone()))
        };
        let right = self.term("Term", 1);
        let formula = match self.below(9) {
            0..=2 => return call("distinct", [left, right]),
            3 => call("asym=", [left, right]),
            4 | 5 => call("irreducible", [sum([multiple(self.factor(), &left), right])]),
            6 => call("occurs", [word(self.pick(&["a", "b", "k", "s"])), left]),
            7 => call("in-span", [left, right, self.term("Term", 1)]),
            _ => call("=", [left, right]),
        };
        if self.one_in(3) { call("not", [formula]) } else { formula }
    }

    /// What some steps of the attacker make of the values.
    pub fn derive(&mut self, known: &[Value], depth: usize) -> Value {
        let public =
            Vec::from_iter(self.theory.symbols.iter().filter(|it| it.1.is_public).map(|it| it.0.clone()));
        match if depth == 0 { 0 } else { self.below(8) } {
            2..=4 => self.derive(known, depth - 1).plus(&self.derive(known, depth - 1)),
            5 if self.theory.homomorphism != Homomorphism::Private => {
                self.derive(known, depth - 1).times(self.factor())
            }
            6.. if !public.is_empty() => {
                let name = self.pick(&public);
                let count = self.theory.symbols[&name].arguments.len();
                let arguments = Vec::from_iter((0..count).map(|_| self.derive(known, depth - 1)));
                if self.theory.accepts(&name, &arguments) {
                    self.theory.apply(&name, arguments)
                } else {
                    Value::default()
                }
            }
            _ => {
                let (value, divisor) = (self.pick(known), self.factor());
                let divides = self.theory.homomorphism == Homomorphism::Divisible
                    && value.over(divisor).times(divisor) == value;
                if divides { value.over(divisor) } else { value }
            }
        }
    }

    pub fn value(&self, term: &Text, values: &Values) -> Value {
        self.theory.value(term, values)
    }
}
