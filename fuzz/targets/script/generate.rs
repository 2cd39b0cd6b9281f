//! Turns the fuzzer's bytes into well-sorted terms and formulas. Running out of bytes gives leaves.

pub const DECLARATIONS: &str = "
(declare-var x Term) (declare-var y Term) (declare-var z Term) (declare-var w Term)
(declare-free a Term) (declare-free b Term) (declare-var p Bool) (declare-var q Bool)
(declare-fun f (Term) Term) (declare-fun g (Term Term) Term :public)
(define-fun step ((t Term)) Term (+ t (h t)))
(declare-subsort Msg Term) (declare-subsort Block Msg :sums) (declare-subsort Key Msg)
(declare-subsort Name Key Block) (declare-free alice Name) (declare-free key Key)
(declare-var m Msg) (declare-var u Block) (declare-var k Key) (declare-var n Name)
(declare-fun shared (Name Name) Key :commutative) (declare-fun mix (Term Term) Block :commutative :public)
(declare-fun enc (Key Term) Msg :public) (declare-fun dec (Key Term) Term :public)
(declare-fun E (Term) Term :public) (declare-fun D (Term) Term)";

/// One of these comes before the declarations.
pub const HOMOMORPHISMS: [&str; 3] =
    ["", "(declare-homomorphism h :private)", "(declare-homomorphism h :divisible)"];

/// A script with the fragment `Theories` starts with some of these.
pub const EXTENSIONS: [&str; 5] = [
    "(declare-rule ((s Key) (t Term)) (dec s (enc s t)) t)",
    "(declare-rule ((t Term)) (D (E t)) t)",
    "(declare-rule ((t Term)) (E (D t)) t)",
    "(declare-rule ((t Block)) (g t t) (+ a b))",
    "(declare-subsort Null Key Block :sums)",
];

/// What a script may use. The plainer kinds are those that more commands accept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fragment {
    Constants,
    FreeSymbols,
    Boolean,
    Theories,
}

pub struct Generator<'a> {
    bytes: &'a [u8],
    pub fragment: Fragment,
    pub has_attacker: bool,
    /// What the honest side has sent so far.
    outputs: Vec<String>,
    /// The arguments of each `deducible` so far.
    pub deductions: Vec<String>,
}

impl<'a> Generator<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut generator = Self {
            bytes,
            fragment: Fragment::Constants,
            has_attacker: false,
            outputs: Vec::new(),
            deductions: Vec::new(),
        };
        generator.fragment = generator.pick(&[
            Fragment::Constants,
            Fragment::FreeSymbols,
            Fragment::Boolean,
            Fragment::Theories,
        ]);
        generator.has_attacker = generator.below(2) == 1;
        generator
    }

    pub fn is_spent(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.bytes.split_off_first().map_or(0, |&byte| usize::from(byte) % bound)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A term with a choice in it only if `may_choose`.
    pub fn term(&mut self, depth: usize, may_choose: bool) -> String {
        let inner = |generator: &mut Self| generator.term(depth - 1, may_choose);
        match if depth == 0 {
            0
        } else {
            self.below(if self.fragment == Fragment::Theories { 22 } else { 14 })
        } {
            4 | 5 => format!("(+ {} {})", inner(self), inner(self)),
            6 => format!("(+ {} {} {})", inner(self), inner(self), inner(self)),
            7 => format!("(h {})", inner(self)),
            8 => format!("((_ h {}) {})", self.pick(&[0, 2, 3, 5, 63, 64, 65]), inner(self)),
            9 => format!("(step {})", inner(self)),
            10 | 11 if self.fragment >= Fragment::FreeSymbols => format!("(f {})", inner(self)),
            12 if self.fragment >= Fragment::FreeSymbols => format!("(g {} {})", inner(self), inner(self)),
            13 if self.fragment >= Fragment::Boolean && may_choose => {
                format!("(ite {} {} {})", self.formula(0), inner(self), inner(self))
            }
            14 | 15 => format!("({} {})", self.pick(&["E", "D"]), inner(self)),
            16..=18 => {
                let key = self.pick(&["k", "key", "n", "(shared n alice)"]);
                format!("({} {key} {})", self.pick(&["enc", "dec"]), inner(self))
            }
            19 => format!("(mix {} {})", inner(self), inner(self)),
            20.. => self.pick(&["m", "u", "k", "n", "alice", "key"]).to_owned(),
            _ => self.pick(&["x", "y", "z", "w", "a", "b", "0"]).to_owned(),
        }
    }

    /// A formula in which no `deducible` is asked to fail.
    pub fn assertion(&mut self, depth: usize) -> String {
        let inner = |generator: &mut Self| generator.assertion(depth - 1);
        match if self.has_attacker { self.below(if depth > 0 { 8 } else { 5 }) } else { 0 } {
            0 => self.formula(depth),
            5 => format!("(=> {} {})", self.formula(1), inner(self)),
            6 | 7 => format!("({} {} {})", self.pick(&["or", "and"]), inner(self), inner(self)),
            _ => self.deducible(),
        }
    }

    /// The knowledge mostly grows from one to the next, as in a protocol.
    fn deducible(&mut self) -> String {
        for _ in 0..self.below(3) {
            let output = self.term(3, true);
            let guard = self.pick(&[None, None, None, Some("p"), Some("(not q)")]);
            self.outputs.push(guard.map_or(output.clone(), |guard| format!("(ite {guard} {output} 0)")));
        }
        let forgotten = self.pick(&[0, 0, 0, 0, 0, 1]).min(self.outputs.len());
        let arguments = format!("{} {}", self.term(2, true), self.outputs[forgotten..].join(" "));
        self.deductions.push(arguments.clone());
        format!("(deducible {arguments})")
    }

    pub fn formula(&mut self, depth: usize) -> String {
        let term = |generator: &mut Self| generator.term(depth.min(3), true);
        let inner = |generator: &mut Self| generator.formula(depth.saturating_sub(1));
        let kinds = if self.fragment >= Fragment::Boolean && depth > 0 { 19 } else { 8 };
        match self.below(kinds) {
            0 | 1 => format!("(= {} {})", term(self), term(self)),
            2..=4 => format!("(asym= {} {})", term(self), self.term(depth.min(3), false)),
            5 => format!("(distinct {} {})", term(self), term(self)),
            6 => format!("(irreducible {})", self.term(depth.min(3), false)),
            7 => format!("(not (occurs {} {}))", self.pick(&["a", "b"]), term(self)),
            8..=10 => format!("(not {})", inner(self)),
            11 => self.pick(&["p", "q"]).to_owned(),
            16.. => format!("(in-span {} {} {} {})", term(self), term(self), term(self), term(self)),
            _ => format!("({} {} {})", self.pick(&["or", "and", "xor", "=>"]), inner(self), inner(self)),
        }
    }
}
