//! Carries plain terms into a solver and its answers back.

use acunh::{Count, Function, Modulo, Solver, Substitutions, Summand, Term, Value, Verdict};

use crate::problems::{Fact, Problem, Shape};
use crate::terms::{Atom, Sum, Values};

pub struct Bridge {
    solver: Solver,
    unknowns: Vec<Term>,
    constants: Vec<Term>,
    /// By arity, from 1.
    functions: [Function; 2],
}

/// The start of a list, and whether that is all of it.
pub struct Listed {
    pub members: Vec<Values>,
    pub is_complete: bool,
}

impl Bridge {
    pub fn new(shape: Shape) -> Bridge {
        let mut solver = Solver::new();
        let unknowns = (0..shape.unknowns).map(|number| solver.unknown(&format!("x{number}"))).collect();
        let constants = (0..shape.constants).map(|number| solver.constant(&format!("c{number}"))).collect();
        let functions = [solver.function("f1", 1), solver.function("f2", 2)];
        Bridge { solver, unknowns, constants, functions }
    }

    pub fn unifiers(&mut self, problem: &Problem, modulo: Modulo, most: usize) -> Listed {
        self.assert(problem);
        let listed = read(self.solver.unifiers(modulo).unwrap(), &self.constants, most);
        self.solver.pop().unwrap();
        listed
    }

    pub fn count(&mut self, problem: &Problem, modulo: Modulo) -> Count {
        self.assert(problem);
        let count = self.solver.count_unifiers(modulo).unwrap();
        self.solver.pop().unwrap();
        count
    }

    pub fn solutions(&mut self, problem: &Problem, most: usize) -> Listed {
        self.assert(problem);
        let listed = read(self.solver.solutions().unwrap(), &self.constants, most);
        self.solver.pop().unwrap();
        listed
    }

    /// Whether `special` is an instance of `general`. This is a plain check for satisfiability,
    /// which lists nothing. An instance modulo ACh is one that stays irreducible.
    pub fn is_instance(&mut self, special: &Values, general: &Values, modulo: Modulo) -> bool {
        self.solver.push();
        let (mut fixed, mut free) = (Vec::new(), Vec::new());
        for (special, general) in special.iter().zip(general) {
            let special = self.term(special, &mut fixed, Solver::constant);
            let general = self.term(general, &mut free, Solver::unknown);
            let equate = if modulo == Modulo::ACh { Solver::asym_equal } else { Solver::equal };
            let equation = equate(&mut self.solver, special, general).unwrap();
            self.solver.assert(equation).unwrap();
        }
        let verdict = self.solver.check();
        self.solver.pop().unwrap();
        assert!(matches!(verdict, Verdict::Sat | Verdict::Unsat));
        verdict == Verdict::Sat
    }

    fn assert(&mut self, problem: &Problem) {
        self.solver.push();
        for fact in &problem.facts {
            let (Fact::Zero(sum) | Fact::Nonzero(sum) | Fact::Irreducible(sum) | Fact::Avoids(_, sum)) = fact;
            let term = self.term(sum, &mut Vec::new(), Solver::unknown);
            let (zero, solver) = (self.solver.zero(), &mut self.solver);
            let formula = match fact {
                Fact::Zero(_) => solver.equal(term, zero),
                Fact::Nonzero(_) => solver.distinct(&[term, zero]),
                Fact::Irreducible(_) => solver.irreducible(term),
                Fact::Avoids(constant, _) => {
                    solver.occurs(self.constants[*constant], term).and_then(|occurs| solver.not(occurs))
                }
            };
            solver.assert(formula.unwrap()).unwrap();
        }
    }

    /// `declare` makes the `parameters` as they are needed.
    fn term(
        &mut self,
        sum: &Sum,
        parameters: &mut Vec<Term>,
        declare: fn(&mut Solver, &str) -> Term,
    ) -> Term {
        let mut summands = Vec::new();
        for (atom, power) in &sum.0 {
            let term = match atom {
                Atom::Unknown(number) => self.unknowns[*number],
                Atom::Constant(number) => self.constants[*number],
                Atom::Parameter(number) => {
                    parameters
                        .resize_with(parameters.len().max(number + 1), || declare(&mut self.solver, "p"));
                    parameters[*number]
                }
                Atom::Application(arguments) => {
                    let arguments: Vec<Term> =
                        arguments.iter().map(|sum| self.term(sum, parameters, declare)).collect();
                    self.solver.apply(self.functions[arguments.len() - 1], &arguments).unwrap()
                }
            };
            summands.push(self.solver.h_power(*power, term).unwrap());
        }
        self.solver.sum(&summands).unwrap()
    }
}

fn read(mut list: Substitutions<'_>, constants: &[Term], most: usize) -> Listed {
    let members = list.by_ref().take(most).map(Result::unwrap);
    let members =
        members.map(|member| member.iter().map(|(_, value)| plain(value, constants)).collect()).collect();
    Listed { members, is_complete: list.next().transpose().unwrap().is_none() }
}

fn plain(value: &Value, constants: &[Term]) -> Sum {
    let atom = |summand| match summand {
        Summand::Constant(term) => Atom::Constant(constants.iter().position(|&other| other == term).unwrap()),
        Summand::Parameter(number) => Atom::Parameter(number),
        Summand::Application(_, arguments) => {
            Atom::Application(arguments.iter().map(|value| plain(value, constants)).collect())
        }
        other => panic!("an unknown kind of summand: {other:?}"),
    };
    Sum(value.summands().map(|(power, summand)| (atom(summand), power)).collect())
}
