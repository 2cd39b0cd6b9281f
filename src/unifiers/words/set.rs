//! A set of words of one component, in buckets by the demands that they meet, shortest first or by degree.

use super::by_degree::{DegreeCursor, Degrees};
use super::dfa::{Determinisation, Dfa};
use crate::algebra::Vector;
use crate::automaton::{Component, Label, Language};
use crate::limits::{Limited, Meter, Stop};
use crate::unifiers::count::Size;
use crate::unifiers::product::{DemandSet, Pick};

/// Up to this many buckets of up to this many words take less room written out than as automata.
const FEW_WORDS: usize = 4;

pub(crate) struct WordBucket {
    /// The component's demands that the words meet.
    pub met: DemandSet,
    /// Never zero.
    pub size: Size,
    /// The words that were asked for so far.
    words: Vec<Vector>,
    /// The labels of the next word, if a limit came between finding and spelling them.
    unspelt: Option<Vec<Label>>,
}

impl WordBucket {
    fn new(met: DemandSet, size: Size, words: Vec<Vector>) -> WordBucket {
        WordBucket { met, size, words, unspelt: None }
    }
}

#[derive(Default)]
pub(crate) struct WordSet {
    pub buckets: Vec<WordBucket>,
    /// Where further words come from.
    source: Option<Box<Source>>,
}

struct Source {
    dfa: Dfa,
    language: Language,
    /// With a cursor for each bucket, if the words are not to come by length.
    by_degree: Option<(Degrees, Vec<DegreeCursor>)>,
}

impl Source {
    fn next(&mut self, bucket: usize, meter: &mut Meter) -> Limited<Vec<Label>> {
        match &mut self.by_degree {
            Some((degrees, cursors)) => {
                cursors[bucket].next(bucket, (&self.dfa, &self.language, degrees), meter)
            }
            None => self.dfa.next(bucket, meter),
        }
    }
}

impl WordSet {
    /// The set of this word alone, or of none.
    pub fn single(word: Option<Vector>, component: &Component, meter: &mut Meter) -> Limited<WordSet> {
        let Some(word) = word else {
            return Ok(WordSet::default());
        };
        let mut met = DemandSet::with_capacity(component.demands.len());
        for (number, demand) in component.demands.iter().enumerate() {
            met.set(number, demand.is_met(&word, meter)?);
        }
        Ok(WordSet { buckets: vec![WordBucket::new(met, Size::from(1), vec![word])], source: None })
    }

    /// The set of what a determinisation accepts.
    pub(super) fn read(
        determinisation: impl Determinisation,
        degrees: Option<Degrees>,
        meter: &mut Meter,
    ) -> Limited<WordSet> {
        let (dfa, masks) = Dfa::new(&determinisation, meter)?;
        let (language, mut by_degree) = (determinisation.into_language(), None);
        if let Some(degrees) = degrees {
            let cursors =
                (0..masks.len()).map(|bucket| DegreeCursor::new(bucket, (&dfa, &language, &degrees), meter));
            let cursors = cursors.collect::<Limited<_>>()?;
            by_degree = Some((degrees, cursors));
        }
        let buckets = masks.into_iter().zip(dfa.sizes(meter)?);
        let buckets = buckets.map(|(met, size)| WordBucket::new(met, size, Vec::new())).collect();
        let mut set = WordSet { buckets, source: Some(Box::new(Source { dfa, language, by_degree })) };
        if set.buckets.len() <= FEW_WORDS && set.buckets.iter().all(|bucket| !bucket.size.exceeds(FEW_WORDS))
        {
            for bucket in 0..set.buckets.len() {
                set.word(Pick { bucket, index: FEW_WORDS }, meter)?;
            }
            set.source = None;
        }
        Ok(set)
    }

    /// A word of a bucket, or `None` past its end. After an error it can be asked again.
    pub fn word(&mut self, pick: Pick, meter: &mut Meter) -> Limited<Option<&Vector>> {
        let bucket = &mut self.buckets[pick.bucket];
        while let Some(source) = self.source.as_deref_mut()
            && bucket.words.len() <= pick.index
            && bucket.size.exceeds(bucket.words.len())
        {
            let labels = bucket.unspelt.take().map_or_else(|| source.next(pick.bucket, meter), Ok)?;
            let word =
                source.language.spell(&labels, meter).inspect_err(|_| bucket.unspelt = Some(labels))?;
            bucket.words.push(word.ok_or(Stop::Fault)?);
        }
        Ok(bucket.words.get(pick.index))
    }

    /// All the words, if there are at most so many.
    pub fn all(
        &mut self,
        most: usize,
        meter: &mut Meter,
    ) -> Limited<Option<impl Iterator<Item = &Vector> + use<'_>>> {
        if self.buckets.iter().any(|bucket| bucket.size.exceeds(most / self.buckets.len())) {
            return Ok(None);
        }
        for bucket in 0..self.buckets.len() {
            self.word(Pick { bucket, index: most }, meter)?;
        }
        Ok(Some(self.buckets.iter().flat_map(|bucket| &bucket.words)))
    }
}

/// The elements of a set that has one bit for each.
pub(super) fn elements(set: &[u64]) -> impl Iterator<Item = u32> + '_ {
    (0..64 * set.len() as u32).filter(|element| set[*element as usize / 64] >> (element % 64) & 1 == 1)
}
