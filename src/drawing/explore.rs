//! Finds the states and transitions that lie on the path of some solution.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use hashbrown::HashMap;

use super::letters::{Inquiry, LetterChoice, Witness};
use super::state::{GroundLetter, Key, State};
use super::text::Legend;
use super::{Excess, Halt, MAX_STATES, MAX_SUMMANDS, MAX_TRANSITIONS};
use crate::limits::Meter;
use crate::search::Search;
use crate::term::Atom;
use crate::theory::Context;

/// The units of work that a question gets at first.
const FIRST_EFFORT: u64 = 1 << 18;

#[derive(Default)]
pub(super) struct StateGraph {
    pub states: Vec<State>,
    /// The unknowns that are 0, and the state in which such solutions start.
    pub entries: Vec<(Vec<Atom>, usize)>,
    /// For each state, its letters and where they lead. Only the accepting state has none.
    pub transitions: Vec<Vec<(GroundLetter, usize)>>,
}

/// Whether some solution departs from a known one at the last of the first `length` choices.
struct Departure<'a> {
    /// The state that it is about, or `None` for the choice of zeros.
    state: Option<usize>,
    inquiry: Rc<Inquiry<'a>>,
    choices: Rc<[LetterChoice]>,
    length: usize,
}

struct Explorer<'a> {
    problem: &'a State,
    constants: &'a [Atom],
    context: &'a mut Context,
    search: Search,
    graph: StateGraph,
    numbers: HashMap<Key, usize>,
    /// The open questions, by the effort that each gets next. The easy ones come first, since they
    /// may show the automaton to be too large and so make the hard ones needless.
    agenda: BTreeMap<u64, VecDeque<Departure<'a>>>,
}

/// The problem's automaton.
pub(super) fn explore(problem: &State, names: &Legend, context: &mut Context) -> Result<StateGraph, Halt> {
    let constants: Vec<Atom> = names.constants().collect();
    let (search, graph, numbers, agenda) = Default::default();
    let mut explorer = Explorer { problem, constants: &constants, context, search, graph, numbers, agenda };
    explorer.run()?;
    Ok(explorer.graph)
}

impl<'a> Explorer<'a> {
    fn run(&mut self) -> Result<(), Halt> {
        Excess::Summands.unless(self.problem.summands() <= MAX_SUMMANDS)?;
        let inquiry = Rc::new(Inquiry::at_entry(self.problem, self.constants, self.context)?);
        if let Some(witness) = inquiry.witness(&mut self.search, self.context)? {
            self.enter(inquiry, 0, &witness)?;
        }
        while let Some(mut easiest) = self.agenda.first_entry() {
            let effort = *easiest.key();
            match easiest.get_mut().pop_front() {
                Some(question) => self.ask(question, effort)?,
                None => drop(easiest.remove()),
            }
        }
        Ok(())
    }

    fn ask(&mut self, question: Departure<'a>, effort: u64) -> Result<(), Halt> {
        let Departure { state, ref inquiry, ref choices, length } = question;
        let answer = Meter::budgeted(self.context, effort, |context| {
            inquiry.departure(&choices[..length], &mut self.search, context)
        });
        match (answer?, state) {
            (None, _) => self.agenda.entry(effort.saturating_mul(4)).or_default().push_back(question),
            (Some(None), _) => {}
            (Some(Some(witness)), None) => self.enter(question.inquiry, length, &witness)?,
            (Some(Some(witness)), Some(from)) => self.follow(from, question.inquiry, length, &witness)?,
        }
        Ok(())
    }

    /// Asks for the departures from `choices` that leave the first `kept` of them as they are.
    fn plan(
        &mut self,
        state: Option<usize>,
        inquiry: Rc<Inquiry<'a>>,
        choices: Rc<[LetterChoice]>,
        kept: usize,
    ) {
        let question =
            |length| Departure { state, inquiry: inquiry.clone(), choices: choices.clone(), length };
        self.agenda.entry(FIRST_EFFORT).or_default().extend((kept + 1..=choices.len()).map(question));
    }

    /// Adds the witness's choice of zeros, and its path from there.
    fn enter(&mut self, inquiry: Rc<Inquiry<'a>>, kept: usize, witness: &Witness) -> Result<(), Halt> {
        let zeros = witness.zeros();
        let choices = inquiry.zero_choices(&zeros, self.context);
        self.plan(None, inquiry, choices.into(), kept);
        let state = self.problem.without(&zeros, &mut self.context.meter)?;
        let (number, first_visit) = self.visit(state)?;
        self.graph.entries.push((zeros, number));
        first_visit.map_or(Ok(()), |inquiry| self.follow(number, inquiry, 0, witness))
    }

    /// Adds the witness's path, up to the first known state.
    fn follow(
        &mut self,
        mut from: usize,
        mut inquiry: Rc<Inquiry<'a>>,
        mut kept: usize,
        witness: &Witness,
    ) -> Result<(), Halt> {
        for letter in (0..).map(|step| witness.letter(step)).take_while(|letter| !letter.is_empty()) {
            let choices = inquiry.letter_choices(&letter, self.context);
            self.plan(Some(from), inquiry, choices.into(), kept);
            let state = self.graph.states[from].after(&letter, &mut self.context.meter)?;
            let (to, first_visit) = self.visit(state)?;
            self.graph.transitions[from].push((letter, to));
            Excess::Transitions
                .unless(self.graph.transitions.iter().map(Vec::len).sum::<usize>() <= MAX_TRANSITIONS)?;
            let Some(next) = first_visit else { break };
            (from, inquiry, kept) = (to, next, 0);
        }
        Ok(())
    }

    /// The state's number, with the means to ask about it if it is new.
    fn visit(&mut self, state: State) -> Result<(usize, Option<Rc<Inquiry<'a>>>), Halt> {
        let next = self.graph.states.len();
        let number = *self.numbers.entry(state.key(&mut self.context.meter)?).or_insert(next);
        if number < next {
            return Ok((number, None));
        }
        Excess::States.unless(next < MAX_STATES)?;
        Excess::Summands.unless(state.summands() <= MAX_SUMMANDS)?;
        let inquiry = Inquiry::at_state(&state, self.constants, self.context)?;
        self.graph.states.push(state);
        self.graph.transitions.push(Vec::new());
        Ok((number, Some(Rc::new(inquiry))))
    }
}
