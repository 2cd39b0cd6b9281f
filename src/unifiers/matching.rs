//! Decides whether one unifier covers another. The special one's parameters count as constants.
//!
//! That is a problem for the search: the general one's parameters are unknowns, and its values must equal the
//! other's. Two quick methods settle nearly every pair before it comes to that. Modulo ACUNh, most parameters stand
//! alone somewhere, and their values propagate. Modulo ACh, the special summands are shared out by backtracking.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::problem::Modulo;
use crate::algebra::{Monomial, Vector};
use crate::limits::{Limited, Meter};
use crate::search::Search;
use crate::term::{Atom, Flattening, Kind, Pool, Sum, atoms};
use crate::theory::Context;

/// What backtracking may cost before the search takes over, and how many choices it may nest.
const EFFORT: u64 = 200_000;
const DEEPEST: usize = 200;

pub(super) fn covers(
    general: &[Sum],
    special: &[Sum],
    modulo: Modulo,
    search: &mut Search,
    context: &mut Context,
) -> Limited<bool> {
    let equations = Vec::from_iter(general.iter().copied().zip(special.iter().copied()));
    let quickly = match modulo {
        Modulo::ACUNh => propagate(equations, context)?,
        Modulo::ACh => Meter::budgeted(context, EFFORT, |context| {
            let mut sharing = Sharing::default();
            let fits = equations.iter().all(|&(pattern, term)| sharing.add(pattern, term, &context.pool));
            Ok(fits && sharing.solve(0, context)?)
        })?,
    };
    quickly.map_or_else(|| ask_the_search(general, special, modulo, search, context), Ok)
}

fn ask_the_search(
    general: &[Sum],
    special: &[Sum],
    modulo: Modulo,
    search: &mut Search,
    context: &mut Context,
) -> Limited<bool> {
    let (Context { pool, meter, .. }, mut flattening, mut facts) =
        (&mut *context, Flattening::default(), Vec::new());
    let patterns = pool.rebuild(general, meter, |_, mut atom, pool| {
        if pool[atom] == Kind::Parameter {
            atom = pool.fresh_of_sort(Kind::Unknown, pool.sort(atom));
            facts.push(flattening.sort_fact(atom, pool));
        }
        pool.lone(atom)
    })?;
    for (pattern, &term) in patterns.into_iter().zip(special) {
        let pattern = flattening.flatten(pattern, &mut facts, pool, meter)?;
        facts.push(pool.equal(pattern, term, meter)?);
        if modulo == Modulo::ACh {
            facts.push(flattening.irreducible(pattern, pool, meter)?);
        }
    }
    Ok(search.solve(&facts, context)?.is_some())
}

/// Solves each equation in which one atom is left to find. Gives `None` if others remain.
fn propagate(
    mut equations: Vec<(Sum, Sum)>,
    Context { pool, meter, .. }: &mut Context,
) -> Limited<Option<bool>> {
    let mut images = HashMap::<Atom, Sum>::new();
    let mut open = pool.atoms_below(equations.iter().flat_map(|it| atoms(&pool[it.0])), meter)?;
    loop {
        meter.charge(10 * open.len())?;
        for atom in std::mem::take(&mut open) {
            match image(atom, &images, pool, meter)? {
                Some(image) => images.extend([(atom, image)]),
                None => open.push(atom),
            }
        }
        let mut is_stuck = true;
        for (pattern, term) in std::mem::take(&mut equations) {
            let (mut rest, mut missing) = (pool[term].clone(), SmallVec::<[_; 2]>::new());
            for (index, factor) in pool[pattern].entries() {
                match images.get(&Atom(*index)) {
                    Some(&image) => rest.add_scaled(factor, &pool[image], meter)?,
                    None => missing.push((Atom(*index), factor.is_one())),
                }
            }
            match missing[..] {
                [] if rest.is_zero() => {}
                [] => return Ok(Some(false)),
                [(atom, true)] if pool[atom] == Kind::Parameter => {
                    if !pool.vector_has_sort(&rest, pool.sort(atom)) {
                        return Ok(Some(false));
                    }
                    images.insert(atom, pool.sum(rest));
                }
                [(atom, true)] if pool.rules(atom).is_empty() && !pool.commutes(atom) => match rest.entries()
                {
                    [(other, factor)] if factor.is_one() && pool.head(Atom(*other)) == pool.head(atom) => {
                        equations.extend(pool.argument_pairs(atom, Atom(*other), false));
                    }
                    _ => return Ok(Some(false)),
                },
                _ => {
                    equations.push((pattern, term));
                    continue;
                }
            }
            is_stuck = false;
        }
        if equations.is_empty() || is_stuck {
            return Ok(equations.is_empty().then_some(true));
        }
    }
}

/// The normal form of an atom's instance, if all the parameters in it have their images.
fn image(
    atom: Atom,
    images: &HashMap<Atom, Sum>,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Limited<Option<Sum>> {
    let Some(symbol) = pool.symbol(atom) else {
        return Ok(if pool[atom] == Kind::Parameter {
            images.get(&atom).copied()
        } else {
            Some(pool.lone(atom))
        });
    };
    if !pool.children(atom).all(|child| images.contains_key(&child)) {
        return Ok(None);
    }
    let mut arguments = SmallVec::from_slice(pool.arguments(atom));
    for argument in &mut arguments {
        *argument = pool.combine(*argument, images, meter)?;
    }
    let application = pool.apply(symbol, arguments);
    pool.reduce(application, meter).map(Some)
}

type Multiset = SmallVec<[Monomial; 8]>;

/// A matching problem modulo ACh. Each summand of a term comes from exactly one summand of its pattern.
#[derive(Clone, Default)]
struct Sharing {
    /// The summands of a pattern, and those of its term that are not yet accounted for.
    equations: Vec<(Multiset, Multiset)>,
    /// The applications that are matched so far, each with its image.
    images: SmallVec<[(Atom, Atom); 8]>,
    /// The summands that the parameters have been given so far.
    shares: SmallVec<[(Atom, Monomial); 8]>,
    /// The parameters under `+` or h, which cannot be 0.
    nonzero: SmallVec<[Atom; 8]>,
}

impl Sharing {
    /// Adds an equation. Says no if the pattern has too many summands.
    fn add(&mut self, pattern: Sum, term: Sum, pool: &Pool) -> bool {
        let (ours, theirs) =
            (Multiset::from_iter(pool[pattern].summands()), Multiset::from_iter(pool[term].summands()));
        let is_lone = pool.only_atom(pattern).is_some();
        self.nonzero.extend(atoms(&pool[pattern]).filter(|&atom| !is_lone && pool[atom] == Kind::Parameter));
        let fits = is_lone || ours.len() <= theirs.len();
        self.equations.push((ours, theirs));
        fits
    }

    /// Matches the constants and the applications, and then shares what is left among the parameters.
    fn solve(&mut self, depth: usize, context: &mut Context) -> Limited<bool> {
        let Context { pool, meter, .. } = &mut *context;
        meter.charge(if depth > DEEPEST { EFFORT as usize } else { 20 + 10 * self.equations.len() })?;
        let is_rigid = |summand: &Monomial| pool[Atom(summand.0)] != Kind::Parameter;
        let rigid = self
            .equations
            .iter()
            .enumerate()
            .find_map(|(number, it)| Some((number, it.0.iter().position(is_rigid)?)));
        let Some((number, place)) = rigid else { return self.share(depth, context) };
        let (atom, power) = self.equations[number].0.remove(place);
        let (atom, theirs) = (Atom(atom), self.equations[number].1.clone());
        let known = self
            .images
            .iter()
            .find(|it| it.0 == atom)
            .map(|it| it.1)
            .or(pool.symbol(atom).is_none().then_some(atom));
        for (place, (other, their_power)) in theirs.into_iter().enumerate() {
            let (other, pool) = (Atom(other), &context.pool);
            if their_power != power
                || pool.head(other) != pool.head(atom)
                || known.is_some_and(|it| it != other)
            {
                continue;
            }
            if known.is_some() {
                self.equations[number].1.remove(place);
                return self.solve(depth + 1, context);
            }
            for is_crossed in [false, true].into_iter().take(1 + usize::from(pool.commutes(atom))) {
                let (mut next, pool) = (self.clone(), &context.pool);
                next.equations[number].1.remove(place);
                next.images.push((atom, other));
                let fits = pool
                    .argument_pairs(atom, other, is_crossed)
                    .all(|(pattern, term)| next.add(pattern, term, pool));
                if fits && next.solve(depth + 1, context)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Gives the first summand that is left to each parameter in turn, which takes it from all of its equations.
    fn share(&mut self, depth: usize, context: &mut Context) -> Limited<bool> {
        context.meter.charge(if depth > DEEPEST {
            EFFORT as usize
        } else {
            20 + 10 * self.equations.len()
        })?;
        let unfinished = self.equations.iter().filter(|it| !it.1.is_empty()).min_by_key(|it| it.0.len());
        let Some((takers, (atom, power))) = unfinished.map(|it| (it.0.clone(), it.1[0])) else {
            return Ok(self.has_fitting_shares(&context.pool));
        };
        for (parameter, by) in takers.into_iter().filter(|taker| taker.1 <= power) {
            let (mut taken, mut fits) = (SmallVec::<[(usize, Monomial); 8]>::new(), true);
            for (number, (ours, theirs)) in self.equations.iter_mut().enumerate() {
                for summand in ours.iter().filter(|it| it.0 == parameter).map(|it| (atom, power - by + it.1))
                {
                    let place = theirs.iter().position(|&it| it == summand);
                    taken.extend(place.map(|place| (number, theirs.remove(place))));
                    fits &= place.is_some();
                }
            }
            self.shares.push((Atom(parameter), (atom, power - by)));
            if fits && self.share(depth + 1, context)? {
                return Ok(true);
            }
            self.shares.pop();
            taken.into_iter().for_each(|(number, summand)| self.equations[number].1.push(summand));
        }
        Ok(false)
    }

    fn has_fitting_shares(&self, pool: &Pool) -> bool {
        self.equations.iter().flat_map(|it| &it.0).all(|&(parameter, _)| {
            let parameter = Atom(parameter);
            let mut share = Vec::from_iter(self.shares.iter().filter(|it| it.0 == parameter).map(|it| it.1));
            share.sort_unstable();
            !(share.is_empty() && self.nonzero.contains(&parameter))
                && (!pool.has_sorts()
                    || pool.vector_has_sort(&Vector::from_summands(&share), pool.sort(parameter)))
        })
    }
}
