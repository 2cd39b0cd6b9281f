//! Derives that an atom is *fresh* for a term: it is at no depth of the term's value.
//!
//! The derivation follows the definition of the term. An unknown is made from the generators of its span, and an
//! application from its arguments. It supposes that the atom *collides* with none of the applications on the way.

use hashbrown::HashSet;

use super::branch::{Branch, Draft};
use super::game::Game;
use super::logic::{Formula, Lit};
use super::record::Word;
use crate::algebra::{Poly, Vector};
use crate::limits::Limited;
use crate::term::{Atom, Inference, Sum, atoms};

/// The derivation recurses, to at most this depth.
const DEEPEST: usize = 400;

pub(super) struct Freshness<'a, 'b, 'c> {
    pub branch: &'a mut Branch<'b, 'c>,
    pub game: &'a Game,
    /// The literals that are being derived, or could not be.
    tried: HashSet<Lit>,
    depth: usize,
}

/// Literals, each with a factor for its term.
pub(super) type Multiples = Vec<(Lit, Poly)>;

impl<'a, 'b, 'c> Freshness<'a, 'b, 'c> {
    pub fn new(branch: &'a mut Branch<'b, 'c>, game: &'a Game) -> Self {
        Freshness { branch, game, tried: HashSet::new(), depth: 0 }
    }

    /// Says whether the atom is fresh for the term, and if so has the draft take that in. The atom must be normal.
    pub fn is_fresh(&mut self, atom: Atom, term: Sum, draft: &mut Draft) -> Limited<bool> {
        self.branch.meter().charge(10)?;
        let literal = self.branch.logic().fresh(atom, term);
        if !self.branch.knows(literal) && self.depth < DEEPEST && self.tried.insert(literal) {
            self.depth += 1;
            self.derive(literal, atom, term)?;
            self.depth -= 1;
        }
        draft.literals.push(literal);
        Ok(self.branch.knows(literal))
    }

    fn derive(&mut self, literal: Lit, atom: Atom, term: Sum) -> Limited<()> {
        let mut draft = Draft::of([self.branch.logic().normal(atom)]);
        let (rest, multiples) = match self.game.definer(term, self.branch.pool()) {
            Some(span) => {
                draft.literals.push(span);
                for generator in self.branch.prover.logic.generators(span) {
                    if !self.is_fresh(atom, generator, &mut draft)? {
                        return Ok(());
                    }
                }
                (Vector::default(), vec![(span, Poly::one())])
            }
            None => match self.without_unknowns(atom, term, &mut draft)? {
                Some(found) => found,
                None => return Ok(()),
            },
        };
        for base in atoms(&rest) {
            if !self.differs(base, atom, &mut draft)? {
                return Ok(());
            }
            for argument in self.branch.pool().arguments(base).to_vec() {
                if !self.is_fresh(atom, argument, &mut draft)? {
                    return Ok(());
                }
            }
        }
        let witness = [Word::Literal(!literal)].into_iter().chain(words(&multiples)).collect();
        self.branch.derive(literal, Inference::Freshness, draft, witness);
        Ok(())
    }

    /// The term plus multiples of terms that the atom is fresh for or that are 0, such that no unknown is left.
    pub fn without_unknowns(
        &mut self,
        atom: Atom,
        term: Sum,
        draft: &mut Draft,
    ) -> Limited<Option<(Vector, Multiples)>> {
        let (mut rest, mut multiples, mut done) =
            (self.branch.pool()[term].clone(), Vec::new(), HashSet::new());
        while let Some(unknown) =
            self.branch.latest(atoms(&rest).filter(|&it| self.branch.pool().is_unknown(it)))
        {
            let literal = match self.game.definers.get(&unknown) {
                _ if !done.insert(unknown) => return Ok(None),
                Some(&(_, target)) if self.is_fresh(atom, target, draft)? => {
                    self.branch.logic().fresh(atom, target)
                }
                None if self.branch.is_bound(unknown) => {
                    self.branch.binding(unknown).map(|it| self.branch.state(it))?
                }
                _ => return Ok(None),
            };
            draft.literals.push(literal);
            multiples.push(self.cancel(unknown, literal, &mut rest)?);
        }
        Ok(Some((rest, multiples)))
    }

    /// Adds the multiple of a literal's term that takes a base out of the vector. The term has the base once.
    pub fn cancel(&mut self, base: Atom, literal: Lit, vector: &mut Vector) -> Limited<(Lit, Poly)> {
        let (factor, logic) = (vector.get(base.0).cloned().unwrap_or_default(), self.branch.logic());
        let term = logic.target(literal);
        vector.add_scaled(&factor, &logic.context.pool[term], &mut logic.context.meter)?;
        assert!(vector.get(base.0).is_none(), "a term that is solved for a base has it once");
        Ok((literal, factor))
    }

    /// Whether the atom is a summand of the vector's value, if the draft can say so.
    pub fn presence(&mut self, vector: &Vector, atom: Atom, draft: &mut Draft) -> Limited<Option<bool>> {
        for base in atoms(vector).filter(|&base| base != atom) {
            let is_known = if self.branch.has_shape(base) {
                draft.literals.push(self.branch.logic().normal(base));
                self.differs(base, atom, draft)?
            } else {
                let lone = self.branch.lone(base);
                self.is_fresh(atom, lone, draft)?
            };
            if !is_known {
                return Ok(None);
            }
        }
        Ok(Some(vector.get(atom.0).is_some()))
    }

    /// Supposes that two applications do not collide, unless they do.
    fn differs(&mut self, a: Atom, b: Atom, draft: &mut Draft) -> Limited<bool> {
        self.branch.meter().charge(4)?;
        if a == b || !self.branch.prover.logic.may_collide(a, b) {
            return Ok(a != b);
        }
        let collision = self.branch.logic().collision(a, b)?;
        draft.literals.push(!collision);
        if !self.branch.prover.nogoods.is_open(collision) {
            return Ok(self.branch.holds(!collision));
        }
        let equations = match self.branch.formula(collision) {
            Formula::And(parts) => parts.to_vec(),
            _ => vec![collision],
        };
        for equation in equations {
            if !self.branch.resolve(self.branch.prover.logic.target(equation))?.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

pub(super) fn words(multiples: &[(Lit, Poly)]) -> impl Iterator<Item = Word> {
    multiples.iter().map(|(literal, factor)| Word::Literal(*literal).times(factor))
}
