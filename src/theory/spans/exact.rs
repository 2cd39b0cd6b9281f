//! Looks for values that need no further merge and no further step of the attacker.
//!
//! A *case* fixes the coefficients of some [loose](super::relaxation::Loose) generators, by adding those multiples to
//! the targets. With the other loose generators left out, the problem is linear, and is [solved](super::tracks)
//! exactly. If that fails though the relaxation does not, the case is split on one more binary digit of a coefficient.
//! A coefficient in GF(2) has one digit. And if p·g is an exact generator, then only g's coefficient modulo p matters.
//! That is where the attacker has sent p(h)·x and gets x back. So the splitting ends.
//!
//! Suppose that no case has a solution. Any solution in which the representatives differ, and the attacker needs only
//! active steps, would give one: replace its alien atoms by parameters. So every solution has a merge or a first step.
//! Where linear forms refute all the cases, only those that could spoil one of the forms need be options.
//! That argument needs every loose generator to have a bound on its digits. Otherwise the lemma is *doubtful*.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use super::contradiction::{Contradiction, mergeable_pairs, sorted};
use super::elements::Ring;
use super::elimination::Elimination;
use super::hull::{Hull, Hulls};
use super::relaxation::{Loose, OWN, Relaxation};
use super::steps::{self, FirstSteps};
use super::system::{Solutions, System};
use super::tracks::{Linear, Tracks};
use crate::algebra::{Echelon, LinearSystem, Poly, Vector};
use crate::limits::{Limited, Meter};
use crate::term::{Atom, Pool, atoms};
use crate::theory::atom_sorts::AtomSorts;
use crate::theory::classes::Rivals;
use crate::theory::cluster::Cluster;
use crate::theory::context::Context;
use crate::theory::lemma::Lemma;
use crate::theory::reasons::Why;
use crate::theory::solved_form::Equation;
use crate::theory::valuation::Values;

/// How many cases are tried where they cannot be exhausted.
const MOST_DOUBTFUL_CASES: usize = 64;

#[derive(Clone)]
struct Case {
    targets: Vec<Vector>,
    /// For each element, how many of the digits of its space are still open.
    open: Vec<usize>,
}

pub(super) struct Exact<'a, 'b> {
    relaxation: &'a mut Relaxation<'b>,
    rivals: &'a Rivals<'a>,
    /// For each space, its exact rays; and its digits, each as a loose generator and a power of h.
    exact: Vec<FixedBitSet>,
    digits: Vec<Vec<(Loose, usize)>>,
    /// What has refuted the cases so far, while that is linear algebra alone.
    contradiction: Option<Contradiction>,
    /// For each element, whether the search asks anything of it.
    kept: Vec<bool>,
}

impl<'a, 'b> Exact<'a, 'b> {
    pub fn new(
        relaxation: &'a mut Relaxation<'b>,
        rivals: &'a Rivals<'a>,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Self> {
        let (elements, mut exact, mut digits) = (relaxation.elements, Vec::new(), Vec::new());
        for space in 0..elements.spaces.len() {
            relaxation.bound_space(space, pool, meter)?;
            let bound = &relaxation.bounds[&space];
            meter.charge(bound.loose.iter().map(|loose| 20 * loose.digits.unwrap_or(1)).sum())?;
            let each =
                |loose: &Loose| Vec::from_iter((0..loose.digits.unwrap_or(1)).map(|it| (loose.clone(), it)));
            digits.push(bound.loose.iter().flat_map(each).collect());
            let divides = elements.ring == Ring::Fractions && elements.stage(space).is_some();
            let rays = bound.exact.clone();
            exact.push(if divides { saturation(rays, &mut relaxation.hulls, meter)? } else { rays });
        }
        relaxation.equations.clear();
        let contradiction = Some(Contradiction { watched: Some(Vec::new()), ..Contradiction::default() });
        Ok(Exact { relaxation, rivals, exact, digits, contradiction, kept: vec![true; elements.all.len()] })
    }

    /// Whether some generator of the attacker has an unknown that nothing determines.
    pub fn is_unbounded(&self) -> bool {
        let of_attacker =
            self.digits.iter().enumerate().filter(|it| self.relaxation.elements.stage(it.0).is_some());
        of_attacker.flat_map(|it| it.1).any(|digit| digit.0.rays.is_none())
    }

    pub fn is_doubtful(&self) -> bool {
        self.kept_elements().any(|element| self.is_doubtful_element(element))
    }

    fn is_doubtful_element(&self, element: usize) -> bool {
        self.digits_of(element).iter().any(|digit| digit.0.digits.is_none())
    }

    fn kept_elements(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.kept.len()).filter(|&element| self.kept[element])
    }

    /// Values for the unbound unknowns that pass the constraints and put each target into its space. Unless it
    /// `may_split`, it leaves every loose generator out.
    pub fn search(
        &mut self,
        tracks: &Tracks<'_>,
        may_split: bool,
        context: &mut Context,
    ) -> Limited<Option<Values>> {
        let elements = &self.relaxation.elements.all;
        let mut first =
            Case { targets: vec![Vector::default(); elements.len()], open: vec![0; elements.len()] };
        for element in self.kept_elements() {
            (first.targets[element], first.open[element]) =
                (elements[element].target.clone(), self.digits_of(element).len());
        }
        let mut pending = VecDeque::from([(first, true)]);
        let mut patience = if self.is_doubtful() { MOST_DOUBTFUL_CASES } else { usize::MAX };
        while let Some((mut case, is_new)) = pending.pop_front().filter(|_| patience > 0) {
            patience -= 1;
            let elimination = Elimination::new(
                case.targets.iter().enumerate(),
                false,
                HashSet::new(),
                &context.pool,
                &mut context.meter,
            )?;
            if is_new && let Some(values) = self.solve(&case, &elimination, tracks, context)? {
                return Ok(Some(values));
            } else if !may_split {
                break;
            }
            let Context { pool, meter, .. } = context;
            let Some(element) = self.element_to_split(&case, &elimination, pool, meter)? else { continue };
            case.open[element] -= 1;
            let (loose, power) = &self.digits_of(element)[case.open[element]];
            let mut other = case.clone();
            meter.charge(other.targets.iter().map(Vector::cost).sum())?;
            other.targets[element].add_scaled(&Poly::monomial(*power), &loose.term, meter)?;
            // An attack takes few loose generators, so the cases with the fewest digits set go first.
            pending.push_back((other, true));
            pending.push_front((case, false));
        }
        Ok(None)
    }

    /// The lemma for a search that has failed.
    pub fn lemma(
        mut self,
        mut cluster: Cluster<'_>,
        sorts: &AtomSorts,
        context: &mut Context,
    ) -> Limited<Lemma> {
        if let Some(mut contradiction) = self.contradiction.take().filter(|_| !self.is_doubtful()) {
            contradiction.watched = contradiction.watched.map(sorted);
            let Context { pool, meter, .. } = context;
            return steps::lemma(contradiction, &[], self.relaxation, self.rivals, pool, meter);
        }
        self.drop_what_is_not_needed(&mut cluster, sorts, context)?;
        let (Context { pool, meter, .. }, elements) = (context, self.relaxation.elements);
        let kept = Vec::from_iter(self.kept_elements().map(|element| &elements.all[element]));
        let spaces = sorted(kept.iter().filter_map(|element| element.space).collect());
        let mut named = Tracks::new(&cluster, sorts, meter)?.named(pool);
        let mut whys =
            Vec::from_iter(kept.iter().map(|it| it.why).chain(cluster.constraints.iter().map(|it| it.why)));
        named.extend(kept.iter().flat_map(|element| atoms(&element.target)));
        for &space in &spaces {
            named.extend(self.digits[space].iter().flat_map(|digit| atoms(&digit.0.term)));
            named.extend(self.relaxation.atoms_of(&self.exact[space]));
            whys.push(self.relaxation.bounds[&space].why);
        }
        named.retain(|&atom| !pool.is_unknown(atom));
        let (named, is_doubtful): (Vec<Atom>, _) = (sorted(named), self.is_doubtful());
        whys.extend(named.iter().map(|&atom| sorts.why(atom)));
        let steps = FirstSteps::new(whys, mergeable_pairs(&named, pool, meter)?, &named, true);
        let lemma = steps.lemma(spaces, self.relaxation, self.rivals, pool, meter)?;
        Ok(Lemma { is_doubtful, ..lemma })
    }

    /// Drops each element and each constraint without which the search still fails. The lemma has every step of each
    /// stage that is left for an option, so this spares the search most of those. Doubtful elements go first, all at
    /// once.
    fn drop_what_is_not_needed(
        &mut self,
        cluster: &mut Cluster<'_>,
        sorts: &AtomSorts,
        context: &mut Context,
    ) -> Limited<()> {
        let (doubtful, others): (Vec<usize>, Vec<usize>) =
            self.kept_elements().partition(|&it| self.is_doubtful_element(it));
        let tracks = Tracks::new(cluster, sorts, &mut context.meter)?;
        for dropped in [&doubtful[..]].into_iter().chain(others.chunks(1).rev()).filter(|it| !it.is_empty()) {
            dropped.iter().for_each(|&element| self.kept[element] = false);
            let is_needed = self.search(&tracks, true, context)?.is_some();
            dropped.iter().for_each(|&element| self.kept[element] = is_needed);
            if self.is_doubtful() {
                return Ok(());
            }
        }
        for place in (0..cluster.constraints.len()).rev() {
            let dropped = cluster.constraints.remove(place);
            if self.search(&Tracks::new(cluster, sorts, &mut context.meter)?, true, context)?.is_some() {
                cluster.constraints.insert(place, dropped);
            }
        }
        Ok(())
    }

    fn digits_of(&self, element: usize) -> &[(Loose, usize)] {
        self.relaxation.elements.all[element].space.map_or(&[], |space| &self.digits[space])
    }

    fn solve(
        &mut self,
        case: &Case,
        elimination: &Elimination,
        tracks: &Tracks<'_>,
        context: &mut Context,
    ) -> Limited<Option<Values>> {
        let elements = self.relaxation.elements;
        let ring = if elements.ring == Ring::Bits { Ring::Bits } else { Ring::Polynomials };
        let Context { pool, meter, .. } = context;
        let Some(solutions) = self.solve_system(case, elimination, ring, false, pool, meter)? else {
            return Ok(None);
        };
        let hulls = &self.relaxation.hulls;
        let rays = |space: usize| Vec::from_iter(self.exact[space].ones().map(|ray| hulls.ray(ray)));
        let rays = Vec::from_iter((0..self.exact.len()).map(rays));
        let mut directions = Vec::new();
        for element in (0..case.targets.len()).filter(|_| ring == Ring::Bits) {
            let own = elements.all[element].space.into_iter().flat_map(|space| self.exact[space].ones());
            match solutions.kernel.get(&element) {
                Some(kernel) => directions.extend(kernel.iter().filter(|it| it[0].0 == element).cloned()),
                None => directions.extend(own.map(|ray| vec![(element, ray)])),
            }
        }
        directions.retain(|direction| direction.iter().all(|bit| hulls.ray(bit.1).get(OWN.0).is_none()));
        let linear = Linear { hulls, directions, elements, targets: &case.targets, rays: &rays, elimination };
        tracks.solve(&linear, solutions.elements, context)
    }

    /// Solves the equations among the elements, over the exact rays, and if it `relaxes` over those of the open digits.
    fn solve_system(
        &mut self,
        case: &Case,
        elimination: &Elimination,
        ring: Ring,
        relaxes: bool,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Option<Solutions>> {
        let (mut equations, mut is_bounded) = (Vec::new(), HashMap::new());
        for equation in &elimination.equations {
            for (element, _) in Hulls::elements(equation) {
                if !is_bounded.contains_key(&element) {
                    let space = self.relaxation.elements.all[element].space;
                    let own = space.map(|space| self.exact[space].clone()).unwrap_or_default();
                    let open = &self.digits_of(element)[..if relaxes { case.open[element] } else { 0 }];
                    let loose =
                        open.iter().filter_map(|digit| digit.0.rays.as_ref()).flat_map(FixedBitSet::ones);
                    is_bounded.insert(element, open.iter().all(|digit| digit.0.rays.is_some()));
                    let hull = Hull::new(own, loose.collect());
                    self.relaxation.hulls.set(element, hull);
                }
            }
            let is_kept = Hulls::elements(equation).all(|it| is_bounded[&it.0]);
            equations.extend(is_kept.then(|| (equation.clone(), Why::default())));
        }
        let horizons = HashMap::new();
        let system = System::new(&equations, &horizons, &self.relaxation.hulls, self.rivals, pool, meter)?;
        let contradictions = match system.solve(ring, case.targets.len(), pool, meter)? {
            Ok(solutions) => return Ok(Some(solutions)),
            Err(contradictions) => contradictions,
        };
        let least = contradictions.into_iter().min_by_key(|it| it.pairs.len()).filter(|_| relaxes);
        if let Some((all, found)) = self.contradiction.as_mut().zip(least) {
            all.pairs.extend(found.pairs);
            all.watched.get_or_insert_default().extend(found.watched.into_iter().flatten());
            // Only the elements of an equation are reasons.
            for equation in found.equations.into_iter().map(|it| &equations[it]) {
                meter.charge(self.relaxation.equations.len())?;
                let alike = |other: &Equation| {
                    Hulls::elements(&other.0).map(|it| it.0).eq(Hulls::elements(&equation.0).map(|it| it.0))
                };
                if !self.relaxation.equations.iter().any(alike) {
                    all.equations.push(self.relaxation.equations.len());
                    self.relaxation.equations.push(equation.clone());
                }
            }
        }
        Ok(None)
    }

    /// An element with an open digit, unless the relaxation refutes the case. One that needs a loose generator goes
    /// first.
    fn element_to_split(
        &mut self,
        case: &Case,
        elimination: &Elimination,
        pool: &Pool,
        meter: &mut Meter,
    ) -> Limited<Option<usize>> {
        let (open, ring) = (
            Vec::from_iter((0..case.open.len()).filter(|&it| case.open[it] > 0)),
            self.relaxation.elements.ring,
        );
        let Some(solutions) = self.solve_system(case, elimination, ring, true, pool, meter)? else {
            return Ok(None);
        };
        if open.is_empty() {
            self.contradiction = None;
        }
        for &element in &open {
            let space = self.relaxation.elements.all[element].space.expect("it has digits");
            let exact = self.exact[space].ones().map(|ray| self.relaxation.hulls.ray(ray));
            let value = &solutions.elements[element];
            if !value.is_zero() && Echelon::spanning(exact, meter)?.recipe(value, meter)?.is_none() {
                return Ok(Some(element));
            }
        }
        let is_in_an_equation =
            |&element: &usize| elimination.equations.iter().any(|it| it.get(Hulls::index(element)).is_some());
        Ok(open.iter().copied().rfind(is_in_an_equation).or(open.first().copied()))
    }
}

/// Rays that span each term with a multiple in the span of the given ones: the kernel of the forms that are 0 on those.
fn saturation(rays: FixedBitSet, hulls: &mut Hulls, meter: &mut Meter) -> Limited<FixedBitSet> {
    let rows = Vec::from_iter(rays.ones().map(|ray| hulls.ray(ray)));
    let mut basis = crate::algebra::Hermite::within(0..u32::MAX);
    for &row in &rows {
        basis.insert(row.clone(), meter)?;
    }
    if basis.rows().iter().all(|(pivot, row)| row.get(*pivot).is_some_and(Poly::is_one)) {
        return Ok(rays);
    }
    let named = sorted(rows.iter().flat_map(|row| atoms(row)).collect());
    let rows = Vec::from_iter(rows.into_iter().map(|row| crate::theory::linear_part(row, &named)));
    let forms = LinearSystem::new(rows.iter(), named.len(), meter)?;
    let kernel = LinearSystem::new(forms.kernel().rows().iter(), named.len(), meter)?;
    let indices = Vec::from_iter(named.iter().map(|atom| atom.0));
    let mut rays = rays;
    rays.extend(kernel.kernel().rows().iter().map(|row| hulls.ray_number(row.renumbered(&indices))));
    Ok(rays)
}
