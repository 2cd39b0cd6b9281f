//! The rule that walks an automaton.

use std::collections::{BTreeSet, HashSet};

use super::Step;
use crate::fuel::spend;
use crate::poly::{Combination, Poly, add_entry};
use crate::store::{Base, Formula, Literal, Place, Term, Vector};
use crate::{Result, require};

const MAX_UNKNOWNS: usize = 24;

/// An affine function of unknown polynomials, each of which has the number of a base. The constant part has `None`.
type Affine = Combination<Option<usize>>;

/// At each power of h, at most `most` of the functions have a 1. Or if it is a *demand*, more do at some power.
struct Test {
    functions: Vec<Affine>,
    most: u32,
    is_demand: bool,
}

/// The *component* of an atom is its coefficient in each base. Equations and disjointness hold in every component. A
/// denied `disjoint` fails in that of its witness. No polynomials pass all those tests, for the [`Walk`] finds none.
pub fn component(step: &mut Step<'_, '_>, atom: Term, literals: &[Literal]) -> Result<()> {
    let (atom, mut tests) = (step.atom(atom)?, Vec::new());
    for &literal in literals {
        let is_demand = !literal.is_positive();
        let (vectors, most) = match &*step.hypothesis(literal, !is_demand)? {
            Formula::Zero(term) if !is_demand => (vec![step.store.vector(*term).as_ref().clone()], 0),
            Formula::Vanishes(form, term) => {
                let Some(&Place::Atom(place)) = form.weights.keys().next() else {
                    return Err("a form is empty".into());
                };
                let absent = step.store.absent(*term, place)?;
                require(
                    [literal, !literal].contains(&absent) && step.equal(place, atom)?,
                    "a form is not the atom's",
                )?;
                (vec![step.store.vector(*term).as_ref().clone()], 0)
            }
            Formula::Disjoint(term) => {
                let witness = step.store.lone(Base::Witness(!literal))?;
                require(
                    !is_demand || step.equal(witness, atom)?,
                    "the atom is not the witness of an overlap",
                )?;
                let vector = step.store.vector(*term);
                let summands =
                    vector.iter().flat_map(|(&base, factor)| factor.powers().map(move |power| (base, power)));
                let summands = summands.map(|(base, power)| {
                    spend(40).and(Poly::monomial(power)).map(|it| Vector::from([(base, it)]))
                });
                (summands.collect::<Result<_>>()?, 1)
            }
            _ => return Err("a literal is no test".into()),
        };
        let mut functions = vectors.iter().map(|it| step.affine(it, atom)).collect::<Result<Vec<_>>>()?;
        functions.retain(|function| !function.is_empty());
        tests.push(Test { functions, most, is_demand });
    }
    // Either end may have exponentially many states where the other has few, so they take turns.
    let mut walks = [Walk::new(&tests, false)?, Walk::new(&tests, true)?];
    loop {
        for walk in &mut walks {
            let Some(state) = walk.pending.pop() else { return Ok(()) };
            walk.visit(state)?;
        }
    }
}

impl Step<'_, '_> {
    /// The coefficient of an atom in a vector's value.
    fn affine(&mut self, vector: &Vector, atom: Term) -> Result<Affine> {
        let mut function = Affine::new();
        for (base, factor) in self.rewritten(vector)? {
            let lone = self.store.unit(base)?;
            match self.coefficient(lone, Place::Atom(atom))? {
                Some(false) => {}
                known => add_entry(&mut function, known.is_none().then_some(base), &factor)?,
            }
        }
        Ok(function)
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    /// What the digits so far add to the functions at this power and the later ones.
    carry: Poly,
    /// The tests that have had too many ones.
    met: u64,
    has_constant: bool,
}

/// Reads one digit of each unknown at a time, from the lowest power or from the highest, and tries every letter. All
/// polynomials end, so those that pass the tests lead to a state with no carry that has met every demand.
///
/// With m functions, bit m·k + j of a carry is function j's digit after k more steps. From the high end, the powers of
/// each test are mirrored, which keeps its functions in line. The constant part is then added with the last digits.
struct Walk {
    is_mirrored: bool,
    width: usize,
    /// What a 1 in each unknown adds to the carry, and what the constant part does.
    columns: Vec<Poly>,
    constant: Poly,
    /// For each test, the bits of its functions and the most ones that they may have.
    tests: Vec<(u64, u32)>,
    demands: u64,
    seen: HashSet<State>,
    pending: Vec<State>,
}

impl Walk {
    fn new(tests: &[Test], is_mirrored: bool) -> Result<Walk> {
        let functions = || tests.iter().flat_map(|test| &test.functions);
        let unknowns = Vec::from_iter(BTreeSet::from_iter(functions().flat_map(|it| it.keys().flatten())));
        let width = functions().count();
        require(unknowns.len() <= MAX_UNKNOWNS && width.max(tests.len()) <= 64, "the component is too wide")?;
        let (columns, (constant, masks, demands, seen)) =
            (vec![Poly::default(); unknowns.len()], Default::default());
        let pending = vec![State::default()];
        let mut walk = Walk { is_mirrored, width, columns, constant, tests: masks, demands, seen, pending };
        let mut rows = 0..;
        for (number, test) in tests.iter().enumerate() {
            let degree =
                test.functions.iter().flat_map(|it| it.values()).map(Poly::degree).max().unwrap_or(0);
            let mut mask = 0;
            for (function, row) in test.functions.iter().zip(&mut rows) {
                mask |= 1 << row;
                for (key, factor) in function {
                    let column = key.and_then(|it| unknowns.binary_search(&&it).ok());
                    let column = column.map_or(&mut walk.constant, |it| &mut walk.columns[it]);
                    let step = |power: usize| if is_mirrored { degree - power } else { power };
                    factor.powers().try_for_each(|power| column.flip(width * step(power) + row))?;
                }
            }
            walk.tests.push((mask, test.most));
            walk.demands |= u64::from(test.is_demand) << number;
        }
        Ok(walk)
    }

    /// Adds the successors of a state. Fails if it accepts.
    fn visit(&mut self, state: State) -> Result<()> {
        let accepts = state.has_constant && state.carry.is_zero() && state.met == self.demands;
        require(!accepts, "the component has a solution")?;
        if self.is_mirrored && state.has_constant {
            return self.follow(&state);
        } else if self.is_mirrored || state.has_constant {
            self.follow_each_letter(state.clone())?;
        }
        if !state.has_constant {
            let mut state = State { has_constant: true, ..state };
            state.carry.add(&self.constant)?;
            self.follow_each_letter(state)?;
        }
        Ok(())
    }

    /// The letters come in the order of a Gray code, so that each differs from the last in one unknown.
    fn follow_each_letter(&mut self, mut state: State) -> Result<()> {
        self.follow(&state)?;
        for letter in 1..1usize << self.columns.len() {
            state.carry.add(&self.columns[letter.trailing_zeros() as usize])?;
            self.follow(&state)?;
        }
        Ok(())
    }

    /// Tests the digits at this power, and goes on to the next.
    fn follow(&mut self, state: &State) -> Result<()> {
        spend(1 + self.tests.len() / 2)?;
        let digits = state.carry.lowest_word();
        let exceeded =
            self.tests.iter().enumerate().filter(|(_, test)| (digits & test.0).count_ones() > test.1);
        let met = exceeded.fold(state.met, |met, (number, _)| met | 1 << number);
        if met & !self.demands == 0 {
            let next =
                State { carry: state.carry.lowered(self.width)?, met, has_constant: state.has_constant };
            if !self.seen.contains(&next) {
                spend(40 + 2 * next.carry.words())?;
                self.seen.insert(next.clone());
                self.pending.push(next);
            }
        }
        Ok(())
    }
}
