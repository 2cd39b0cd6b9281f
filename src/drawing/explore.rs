//! Finds the states and transitions that lie on the path of some solution.

use hashbrown::HashMap;

use super::letters::{Inquiry, Witness};
use super::state::{Key, Letter, State};
use super::text::Names;
use super::{MAX_CONSTANTS, MAX_STATES, MAX_SUMMANDS, MAX_TRANSITIONS, MAX_UNKNOWNS};
use crate::limits::{Limited, Stop};
use crate::search::Context;
use crate::term::Atom;

#[derive(Default)]
pub(super) struct Graph {
    pub states: Vec<State>,
    /// The unknowns that are 0, and the state in which such solutions start.
    pub entries: Vec<(Vec<Atom>, usize)>,
    /// For each state, its letters and where they lead. Only the accepting state has none.
    pub transitions: Vec<Vec<(Letter, usize)>>,
}

/// Why the exploration ends early.
enum Halt {
    TooLarge,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stopped(stop)
    }
}

struct Explorer<'a> {
    graph: Graph,
    numbers: HashMap<Key, usize>,
    constants: &'a [Atom],
    context: &'a mut Context,
}

/// The problem's automaton, or `None` if it is too large to read.
pub(super) fn explore(problem: &State, names: &Names, context: &mut Context) -> Limited<Option<Graph>> {
    let constants: Vec<Atom> = names.constants().collect();
    let mut explorer =
        Explorer { graph: Graph::default(), numbers: HashMap::new(), constants: &constants, context };
    match explorer.run(problem) {
        Ok(()) => Ok(Some(explorer.graph)),
        Err(Halt::TooLarge) => Ok(None),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}

impl Explorer<'_> {
    fn run(&mut self, problem: &State) -> Result<(), Halt> {
        let declared = self.constants.len() - 1;
        require(problem.unknowns.len() <= MAX_UNKNOWNS && declared <= MAX_CONSTANTS)?;
        require(problem.summands() <= MAX_SUMMANDS)?;
        self.find_entries(problem)?;
        let mut next = 0;
        while next < self.graph.states.len() {
            self.find_transitions(next)?;
            next += 1;
        }
        Ok(())
    }

    fn find_entries(&mut self, problem: &State) -> Result<(), Halt> {
        let inquiry = Inquiry::at_entry(problem, self.constants, self.context)?;
        let Some(first) = inquiry.witness(self.context)? else {
            return Ok(());
        };
        // Each choice of zeros, with how many of its choices its own departures must keep.
        let mut pending = vec![(self.enter(problem, &first)?, 0)];
        while let Some((zeros, kept)) = pending.pop() {
            let choices = inquiry.zero_choices(&zeros, self.context);
            for length in kept + 1..=choices.len() {
                if let Some(witness) = inquiry.departure(&choices[..length], self.context)? {
                    pending.push((self.enter(problem, &witness)?, length));
                }
            }
        }
        Ok(())
    }

    /// Adds the other letters of a state, which has one from the path that found it.
    fn find_transitions(&mut self, number: usize) -> Result<(), Halt> {
        let inquiry = Inquiry::at_state(&self.graph.states[number], self.constants, self.context)?;
        let mut pending = Vec::from_iter(self.graph.transitions[number].first().map(|it| (it.0.clone(), 0)));
        while let Some((letter, kept)) = pending.pop() {
            let choices = inquiry.letter_choices(&letter, self.context);
            for length in kept + 1..=choices.len() {
                if let Some(witness) = inquiry.departure(&choices[..length], self.context)? {
                    self.follow(number, &witness)?;
                    pending.push((witness.letter(0), length));
                }
            }
        }
        Ok(())
    }

    /// Adds the entry of the witness and the path from it, and returns its zeros.
    fn enter(&mut self, problem: &State, witness: &Witness) -> Result<Vec<Atom>, Halt> {
        let zeros = witness.zeros();
        let state = problem.without(&zeros, &mut self.context.meter)?;
        let (number, is_new) = self.number(state)?;
        self.graph.entries.push((zeros.clone(), number));
        if is_new {
            self.follow(number, witness)?;
        }
        Ok(zeros)
    }

    /// Adds the path of the witness, up to the first known state. A long path thus shows that the
    /// automaton is too large before any more questions are asked.
    fn follow(&mut self, mut from: usize, witness: &Witness) -> Result<(), Halt> {
        for letter in (0..).map(|step| witness.letter(step)).take_while(|letter| !letter.is_empty()) {
            let state = self.graph.states[from].after(&letter, &mut self.context.meter)?;
            let (to, is_new) = self.number(state)?;
            self.graph.transitions[from].push((letter, to));
            require(self.graph.transitions.iter().map(Vec::len).sum::<usize>() <= MAX_TRANSITIONS)?;
            if !is_new {
                break;
            }
            from = to;
        }
        Ok(())
    }

    /// The state's number, and whether it is new.
    fn number(&mut self, state: State) -> Result<(usize, bool), Halt> {
        let next = self.graph.states.len();
        let number = *self.numbers.entry(state.key(&mut self.context.meter)?).or_insert(next);
        if number == next {
            require(next < MAX_STATES && state.summands() <= MAX_SUMMANDS)?;
            self.graph.states.push(state);
            self.graph.transitions.push(Vec::new());
        }
        Ok((number, number == next))
    }
}

fn require(is_small: bool) -> Result<(), Halt> {
    if is_small { Ok(()) } else { Err(Halt::TooLarge) }
}
