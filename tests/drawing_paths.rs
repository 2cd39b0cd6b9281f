//! The paths of a drawn automaton, read back from its DOT text, against brute force.

use std::collections::{BTreeMap, BTreeSet};

use acunh::{Error, Session};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const UNKNOWNS: [&str; 3] = ["x", "y", "z"];
const CONSTANTS: [&str; 3] = ["@0", "a", "b"];

/// A ground term. Bit `LANE * c + k` stands for h^k of constant c.
type Ground = u64;
const LANE: usize = 16;

/// A value for each unknown.
type Solution = Vec<Ground>;

/// The summands of a normal form, as a name and a power of h.
type Sum = BTreeSet<(&'static str, usize)>;

/// How many unknowns and constants, `@0` included, and how many degrees are tried.
#[derive(Clone, Copy)]
struct Shape {
    unknowns: usize,
    constants: usize,
    degrees: usize,
}

enum Fact {
    Equal(Sum, Sum),
    AsymEqual(Sum, Sum),
    Distinct(Sum, Sum),
    Irreducible(Sum),
    LacksA(Sum),
}

fn place(names: [&str; 3], name: &str) -> Option<usize> {
    names.iter().position(|&other| other == name)
}

impl Fact {
    fn random(rng: &mut ChaCha8Rng, shape: Shape) -> Fact {
        let names = [&UNKNOWNS[..shape.unknowns], &CONSTANTS[1..shape.constants]].concat();
        let [left, right] = [(); 2].map(|()| {
            let count = rng.random_range(1..=3);
            (0..count)
                .map(|_| (names[rng.random_range(0..names.len())], rng.random_range(0..7) / 3))
                .collect()
        });
        match rng.random_range(0..8) {
            0 | 1 => Fact::Equal(left, right),
            2..=4 => Fact::AsymEqual(left, right),
            5 => Fact::Distinct(left, right),
            6 => Fact::Irreducible(right),
            _ => Fact::LacksA(right),
        }
    }

    fn text(&self) -> String {
        let text = |sum: &Sum| {
            let summands: String =
                sum.iter().map(|(name, power)| format!(" ((_ h {power}) {name})")).collect();
            format!("(+{summands})")
        };
        match self {
            Fact::Equal(left, right) => format!("(= {} {})", text(left), text(right)),
            Fact::AsymEqual(left, right) => format!("(asym= {} {})", text(left), text(right)),
            Fact::Distinct(left, right) => format!("(distinct {} {})", text(left), text(right)),
            Fact::Irreducible(sum) => format!("(irreducible {})", text(sum)),
            Fact::LacksA(sum) => format!("(not (occurs a {}))", text(sum)),
        }
    }

    fn holds(&self, solution: &Solution) -> bool {
        let instance = |&(name, power): &(&str, usize)| match place(UNKNOWNS, name) {
            Some(unknown) => solution[unknown] << power,
            None => 1 << (LANE * place(CONSTANTS, name).unwrap() + power),
        };
        let value = |sum: &Sum| sum.iter().map(instance).fold(0, |a, b| a ^ b);
        let irreducible = |sum: &Sum| {
            let is_lone = sum.len() == 1 && sum.iter().all(|summand| summand.1 == 0);
            let weight: u32 = sum.iter().map(|summand| instance(summand).count_ones()).sum();
            is_lone || (sum.iter().all(|summand| instance(summand) != 0) && weight == value(sum).count_ones())
        };
        match self {
            Fact::Equal(left, right) => value(left) == value(right),
            Fact::AsymEqual(left, right) => value(left) == value(right) && irreducible(right),
            Fact::Distinct(left, right) => value(left) != value(right),
            Fact::Irreducible(sum) => irreducible(sum),
            Fact::LacksA(sum) => (value(sum) >> LANE).is_multiple_of(1 << LANE),
        }
    }
}

fn brute_force(facts: &[Fact], shape: Shape) -> Vec<Solution> {
    let lanes = shape.unknowns * shape.constants;
    let candidates = (0..1 << (lanes * shape.degrees)).map(|bits: u64| {
        let mut solution = vec![0; shape.unknowns];
        for lane in 0..lanes {
            let powers = (bits >> (lane * shape.degrees)) % (1 << shape.degrees);
            solution[lane / shape.constants] |= powers << (LANE * (lane % shape.constants));
        }
        solution
    });
    candidates.filter(|solution| facts.iter().all(|fact| fact.holds(solution))).collect()
}

/// The automaton as a reader sees it. It starts at `q0`.
#[derive(Default)]
struct Drawn<'a> {
    /// For each node, its substitutions and where they lead.
    arrows: BTreeMap<&'a str, Vec<(&'a str, &'a str)>>,
    accepting: Option<&'a str>,
}

impl<'a> Drawn<'a> {
    fn read(dot: &'a str) -> Self {
        let mut drawn = Drawn::default();
        for (head, rest) in dot.lines().filter_map(|line| line.trim().split_once(" [label=\"")) {
            let (label, look) = rest.split_once('"').unwrap();
            match head.split_once(" -> ") {
                Some((from, to)) => drawn
                    .arrows
                    .entry(from)
                    .or_default()
                    .extend(label.split("\\n").map(|letter| (letter, to))),
                None if look.contains("peripheries=2") => drawn.accepting = Some(head),
                None => drop(drawn.arrows.insert(head, Vec::new())),
            }
        }
        drawn
    }

    /// What each accepted path of at most `shape.degrees` letters composes to.
    fn solutions(&self, shape: Shape) -> Vec<Solution> {
        let mut found = Vec::new();
        let mut pending = Vec::new();
        for &(zeros, to) in &self.arrows["q0"] {
            let open: Vec<usize> = (0..shape.unknowns).filter(|&x| !zeros.contains(UNKNOWNS[x])).collect();
            pending.push((to, 0, open, vec![0; shape.unknowns]));
        }
        while let Some((node, degree, open, solution)) = pending.pop() {
            assert_eq!(open.is_empty(), Some(node) == self.accepting);
            if open.is_empty() {
                found.push(solution);
            } else if degree < shape.degrees {
                for &(letter, to) in &self.arrows[node] {
                    let (open, solution) = compose(letter, degree, &open, solution.clone());
                    pending.push((to, degree + 1, open, solution));
                }
            }
        }
        found
    }

    /// Whether every state is entered and leads on to the accepting one.
    fn is_trimmed(&self) -> bool {
        let targets = |node| self.arrows[node].iter().map(|arrow| arrow.1);
        let mut live = BTreeSet::from_iter(self.accepting);
        for _ in 0..self.arrows.len() {
            for node in self.arrows.keys() {
                live.extend(targets(node).any(|to| live.contains(to)).then_some(*node));
            }
        }
        let entered: BTreeSet<&str> = self.arrows.keys().flat_map(targets).collect();
        self.arrows.keys().all(|&node| node == "q0" || (live.contains(node) && entered.contains(node)))
    }
}

/// Adds a letter's constants at `degree`, and returns the unknowns that stay open.
fn compose(letter: &str, degree: usize, open: &[usize], mut solution: Solution) -> (Vec<usize>, Solution) {
    let images: Vec<&str> = letter.trim_matches(['{', '}']).split(", ").collect();
    assert_eq!(images.len(), open.len());
    let mut still_open = Vec::new();
    for (image, &unknown) in images.iter().zip(open) {
        let name = UNKNOWNS[unknown];
        for summand in image.strip_prefix(&format!("{name} ↦ ")).unwrap().split(" + ") {
            if summand == format!("h({name})") {
                still_open.push(unknown);
            } else {
                solution[unknown] |= 1 << (LANE * place(CONSTANTS, summand).unwrap() + degree);
            }
        }
    }
    (still_open, solution)
}

#[test]
fn each_ground_solution_has_one_path_and_nothing_else_has_any() {
    let mut solvable = 0;
    for seed in 0..1000 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (unknowns, constants, degrees) = [(1, 3, 4), (2, 2, 3), (2, 3, 2), (3, 2, 2)][seed as usize % 4];
        let shape = Shape { unknowns, constants, degrees };
        let facts: Vec<Fact> = (0..rng.random_range(1..=3)).map(|_| Fact::random(&mut rng, shape)).collect();
        let mut script = String::new();
        script.extend(UNKNOWNS[..unknowns].iter().map(|name| format!("(declare-var {name} Term)")));
        script.extend(CONSTANTS[1..constants].iter().map(|name| format!("(declare-free {name} Term)")));
        script.extend(facts.iter().map(|fact| format!("\n(assert {})", fact.text())));

        let mut session = Session::new();
        assert_eq!(session.run("script", script.as_bytes(), std::io::sink()).unwrap().errors(), 0);
        let automaton = match session.solution_automaton() {
            Err(Error::AutomatonTooLarge) => continue,
            result => result.unwrap(),
        };
        let dot = automaton.to_dot();
        let drawn = Drawn::read(&dot);
        let (mut paths, mut expected) = (drawn.solutions(shape), brute_force(&facts, shape));
        paths.sort();
        expected.sort();
        assert!(paths == expected && drawn.is_trimmed(), "{script}\n{dot}");
        let arrows_in_svg = automaton.to_svg().lines().filter(|line| line.starts_with("<path ")).count();
        assert_eq!(arrows_in_svg, dot.matches(" -> ").count());
        solvable += usize::from(!paths.is_empty());
    }
    assert!(solvable > 100, "only {solvable} automata had a path");
}
