//! Counts and fairly lists the ways to take one item from each factor so that all demands are met.
//!
//! A factor sorts its items into *buckets* by the demands that they meet, so the search runs over
//! buckets and never sifts items. Items have *ranks*, which rise within a bucket, finitely many to a
//! rank. The choices come level by level, each at the highest rank among its items. That is fair
//! however many buckets are endless.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use super::count::Size;
use crate::limits::{Limited, Meter};

/// A set of demands.
pub(crate) type DemandSet = FixedBitSet;

/// An item of a factor.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pick {
    pub bucket: usize,
    pub index: usize,
}

/// A rank for items that have none of their own. Each level doubles the part of a bucket in use.
pub(super) fn doubling_rank(index: usize) -> usize {
    (usize::BITS - index.leading_zeros()) as usize
}

struct Stage {
    pick: Pick,
    /// The demands still open after this pick.
    open: DemandSet,
    /// The highest rank so far.
    rank: usize,
    /// The number of whole choices reached before this pick was made.
    reached: u64,
}

pub(super) struct Product {
    /// For each factor, what each bucket meets.
    factors: Vec<Vec<DemandSet>>,
    demands: DemandSet,
    /// For the factors from each one on: the demands that they can meet, and how many at most.
    outlook: Vec<(DemandSet, usize)>,
    level: usize,
    /// The least rank that was too high for this level.
    next_level: Option<usize>,
    steps: Vec<Stage>,
    /// What to try for the next factor, or `None` to take the last step back.
    candidate: Option<Pick>,
    reached: u64,
    /// Numbers of steps, with open demands, from which this level has no way on.
    dead_ends: HashSet<(usize, DemandSet)>,
}

impl Product {
    pub fn new(factors: Vec<Vec<DemandSet>>, demands: DemandSet, meter: &mut Meter) -> Limited<Product> {
        let (mut reach, mut most) = (DemandSet::new(), 0);
        let mut outlook = vec![(reach.clone(), most)];
        for buckets in factors.iter().rev() {
            meter.charge((1 + buckets.len()) * (2 + demands.len() / 64))?;
            buckets.iter().for_each(|mask| reach.union_with(mask));
            most += buckets.iter().map(|mask| mask.count_ones(..)).max().unwrap_or(0);
            outlook.push((reach.clone(), most));
        }
        outlook.reverse();
        let (level, next_level, steps, candidate, reached, dead_ends) = Default::default();
        let mut product =
            Product { factors, demands, outlook, level, next_level, steps, candidate, reached, dead_ends };
        product.candidate = product.is_hopeful(0, &product.demands).then(Pick::default);
        Ok(product)
    }

    /// The number of choices, given the size of each factor's buckets.
    pub fn count(
        &self,
        mut size: impl FnMut(usize, usize, &mut Meter) -> Limited<Size>,
        meter: &mut Meter,
    ) -> Limited<Size> {
        let mut ways = HashMap::from([(self.demands.clone(), Size::from(1))]);
        for (factor, buckets) in self.factors.iter().enumerate() {
            let mut next: HashMap<DemandSet, Size> = HashMap::new();
            for (bucket, mask) in buckets.iter().enumerate() {
                let size = size(factor, bucket, meter)?;
                for (open, before) in &ways {
                    meter.charge(8 + open.len() / 64)?;
                    let open = without(open, mask);
                    if self.is_hopeful(factor + 1, &open) {
                        reserve_entry(&next, meter)?;
                        next.entry(open).or_default().add(&before.times(&size, meter)?, meter)?;
                    }
                }
            }
            ways = next;
        }
        Ok(ways.into_iter().find(|(open, _)| open.is_clear()).map_or(Size::ZERO, |(_, size)| size))
    }

    /// Whether some buckets meet all demands. No bucket may be empty.
    pub fn has_a_choice(&self, meter: &mut Meter) -> Limited<bool> {
        let mut trial = Product::new(self.factors.clone(), self.demands.clone(), meter)?;
        Ok(trial.next(meter, |_, _, _| Ok(Some(0)))?.is_some())
    }

    /// The next choice, as a pick for each factor. `rank` is asked about a factor's items in their
    /// order in the bucket, and gives `None` past its end. After an error it can be asked again.
    pub fn next<C: AsMut<Meter>>(
        &mut self,
        context: &mut C,
        mut rank: impl FnMut(usize, Pick, &mut C) -> Limited<Option<usize>>,
    ) -> Limited<Option<Vec<Pick>>> {
        loop {
            context.as_mut().charge(6 + self.demands.len() / 64)?;
            let depth = self.steps.len();
            let (open, highest) =
                self.steps.last().map_or((&self.demands, 0), |step| (&step.open, step.rank));
            let Some(pick) = self.candidate.take() else {
                if self.retreat() {
                    continue;
                }
                return Ok(None);
            };
            let Some(buckets) = self.factors.get(depth) else {
                self.reached += 1;
                if highest == self.level {
                    return Ok(Some(self.steps.iter().map(|step| step.pick).collect()));
                }
                continue;
            };
            let Some(mask) = buckets.get(pick.bucket) else {
                if self.steps.last().is_some_and(|step| step.reached == self.reached) {
                    self.dead_ends.insert((depth, open.clone()));
                }
                continue;
            };
            self.candidate = Some(Pick { bucket: pick.bucket + 1, index: 0 });
            let after = (depth + 1, without(open, mask));
            if !self.is_hopeful(after.0, &after.1) || self.dead_ends.contains(&after) {
                continue;
            }
            match rank(depth, pick, context).inspect_err(|_| self.candidate = Some(pick))? {
                Some(rank) if rank <= self.level => {
                    self.steps.push(Stage {
                        pick,
                        open: after.1,
                        rank: highest.max(rank),
                        reached: self.reached,
                    });
                    self.candidate = Some(Pick::default());
                }
                Some(rank) => self.next_level = Some(self.next_level.map_or(rank, |level| level.min(rank))),
                None => {}
            }
        }
    }

    /// Takes the last step back, or starts the next level. False when no level is left.
    ///
    /// A bucket is read on only if its last item led to a whole choice, so an endless bucket that is
    /// of no use asks for no endless run of levels.
    fn retreat(&mut self) -> bool {
        if let Some(Stage { pick: Pick { bucket, index }, reached, .. }) = self.steps.pop() {
            let fruitful = self.reached > reached;
            self.candidate = Some(if fruitful {
                Pick { bucket, index: index + 1 }
            } else {
                Pick { bucket: bucket + 1, index: 0 }
            });
        } else if let Some(level) = self.next_level.take() {
            (self.level, self.candidate) = (level, Some(Pick::default()));
            self.dead_ends.clear();
        }
        self.candidate.is_some()
    }

    fn is_hopeful(&self, factor: usize, open: &DemandSet) -> bool {
        let (reach, most) = &self.outlook[factor];
        open.is_subset(reach) && open.count_ones(..) <= *most
    }
}

fn without(open: &DemandSet, met: &DemandSet) -> DemandSet {
    let mut rest = open.clone();
    rest.difference_with(met);
    rest
}

/// Checks that the table may grow, if one more entry makes it.
fn reserve_entry<K, V>(table: &HashMap<K, V>, meter: &Meter) -> Limited<()> {
    let is_full = table.len() == table.capacity();
    meter.reserve(if is_full { 2 * table.len() * size_of::<(K, V)>() } else { 0 })
}
