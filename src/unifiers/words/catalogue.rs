//! A set of words of one component, on shelves by the demands that they meet, shortest first.

use super::reader::{Reader, Reading};
use crate::algebra::Vector;
use crate::automaton::{Component, Language, SILENT};
use crate::limits::{Limited, Meter, Stop};
use crate::unifiers::count::Size;
use crate::unifiers::product::{Mask, Pick};

/// Up to this many shelves of up to this many words take less room written out than as automata.
const FEW_WORDS: usize = 4;

pub(in crate::unifiers) struct Shelf {
    /// The component's demands that the words meet.
    pub met: Mask,
    /// Never zero.
    pub size: Size,
    /// The words that were asked for so far.
    words: Vec<Vector>,
}

#[derive(Default)]
pub(in crate::unifiers) struct Catalogue {
    pub shelves: Vec<Shelf>,
    /// Where further words come from.
    source: Option<Box<(Reader, Language)>>,
}

impl Catalogue {
    /// The catalogue of this word alone, or of none.
    pub fn single(word: Option<Vector>, component: &Component, meter: &mut Meter) -> Limited<Catalogue> {
        let Some(word) = word else {
            return Ok(Catalogue::default());
        };
        let mut met = Mask::with_capacity(component.demands.len());
        for (number, demand) in component.demands.iter().enumerate() {
            met.set(number, demand.is_met(&word, meter)?);
        }
        Ok(Catalogue { shelves: vec![Shelf { met, size: Size::from(1), words: vec![word] }], source: None })
    }

    /// The catalogue of what a reading accepts.
    pub(super) fn read(reading: impl Reading, meter: &mut Meter) -> Limited<Catalogue> {
        let (reader, masks) = Reader::new(&reading, meter)?;
        let shelves = masks.into_iter().zip(reader.sizes(meter)?);
        let shelves = shelves.map(|(met, size)| Shelf { met, size, words: Vec::new() }).collect();
        let mut catalogue = Catalogue { shelves, source: Some(Box::new((reader, reading.into_language()))) };
        if catalogue.shelves.len() <= FEW_WORDS
            && catalogue.shelves.iter().all(|shelf| !shelf.size.exceeds(FEW_WORDS))
        {
            for shelf in 0..catalogue.shelves.len() {
                catalogue.word(Pick { shelf, index: FEW_WORDS }, meter)?;
            }
            catalogue.source = None;
        }
        Ok(catalogue)
    }

    /// A word of a shelf, or `None` past its end.
    pub fn word(&mut self, pick: Pick, meter: &mut Meter) -> Limited<Option<&Vector>> {
        let shelf = &mut self.shelves[pick.shelf];
        while let Some((reader, language)) = self.source.as_deref_mut()
            && shelf.words.len() <= pick.index
            && shelf.size.exceeds(shelf.words.len())
        {
            let labels = reader.next(pick.shelf, meter)?;
            shelf.words.push(language.spell(&labels, meter)?.ok_or(Stop::Fault)?);
        }
        Ok(shelf.words.get(pick.index))
    }

    /// The unknowns that are not 0 in some word. The language must observe the unknowns themselves.
    pub fn support(&self, meter: &mut Meter) -> Limited<Vec<u32>> {
        let Some((reader, language)) = self.source.as_deref() else {
            return Ok(self
                .shelves
                .iter()
                .flat_map(|shelf| &shelf.words)
                .flat_map(Vector::indices)
                .collect());
        };
        let mut support = language.forms(SILENT).to_vec();
        for label in reader.labels() {
            meter.charge(1 + support.len())?;
            support.iter_mut().zip(language.forms(label)).for_each(|(word, forms)| *word |= forms);
        }
        Ok(members(&support).collect())
    }
}

/// The members of a set that has one bit for each.
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = u32> + '_ {
    (0..64 * set.len() as u32).filter(|member| set[*member as usize / 64] >> (member % 64) & 1 == 1)
}
