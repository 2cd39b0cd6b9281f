//! A set of words of one component, in classes by the demands that they meet, shortest first or by degree.

use super::by_degree::{DegreeCursor, Degrees};
use super::dfa::{Determinisation, Dfa};
use crate::algebra::Vector;
use crate::automaton::{Component, Label, Language};
use crate::limits::{Limited, Meter, Stop};
use crate::unifiers::count::Size;
use crate::unifiers::product::{DemandSet, Pick};

/// Up to this many classes of up to this many words take less room written out than as automata.
const FEW_WORDS: usize = 4;

pub(crate) struct WordClass {
    /// The component's demands that the words meet.
    pub met: DemandSet,
    /// Never zero.
    pub size: Size,
    /// The words that were asked for so far.
    words: Vec<Vector>,
    /// The labels of the next word, if a limit came between finding and spelling them.
    unspelt: Option<Vec<Label>>,
}

impl WordClass {
    fn new(met: DemandSet, size: Size, words: Vec<Vector>) -> WordClass {
        WordClass { met, size, words, unspelt: None }
    }
}

#[derive(Default)]
pub(crate) struct WordSet {
    pub classes: Vec<WordClass>,
    /// Where further words come from.
    source: Option<Box<Source>>,
}

struct Source {
    dfa: Dfa,
    language: Language,
    /// With a cursor for each class, if the words are not to come by length.
    by_degree: Option<(Degrees, Vec<DegreeCursor>)>,
}

impl Source {
    fn next(&mut self, class: usize, meter: &mut Meter) -> Limited<Vec<Label>> {
        match &mut self.by_degree {
            Some((degrees, cursors)) => {
                cursors[class].next(class, (&self.dfa, &self.language, degrees), meter)
            }
            None => self.dfa.next(class, meter),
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
        Ok(WordSet { classes: vec![WordClass::new(met, Size::from(1), vec![word])], source: None })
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
                (0..masks.len()).map(|class| DegreeCursor::new(class, (&dfa, &language, &degrees), meter));
            let cursors = cursors.collect::<Limited<_>>()?;
            by_degree = Some((degrees, cursors));
        }
        let classes = masks.into_iter().zip(dfa.sizes(meter)?);
        let classes = classes.map(|(met, size)| WordClass::new(met, size, Vec::new())).collect();
        let mut set = WordSet { classes, source: Some(Box::new(Source { dfa, language, by_degree })) };
        if set.classes.len() <= FEW_WORDS && set.classes.iter().all(|class| !class.size.exceeds(FEW_WORDS)) {
            for class in 0..set.classes.len() {
                set.word(Pick { class, index: FEW_WORDS }, meter)?;
            }
            set.source = None;
        }
        Ok(set)
    }

    /// A word of a class, or `None` past its end. After an error it can be asked again.
    pub fn word(&mut self, pick: Pick, meter: &mut Meter) -> Limited<Option<&Vector>> {
        let class = &mut self.classes[pick.class];
        while let Some(source) = self.source.as_deref_mut()
            && class.words.len() <= pick.index
            && class.size.exceeds(class.words.len())
        {
            let labels = class.unspelt.take().map_or_else(|| source.next(pick.class, meter), Ok)?;
            let word = source.language.spell(&labels, meter).inspect_err(|_| class.unspelt = Some(labels))?;
            class.words.push(word.ok_or(Stop::Fault)?);
        }
        Ok(class.words.get(pick.index))
    }

    /// All the words, if there are at most so many.
    pub fn all(
        &mut self,
        most: usize,
        meter: &mut Meter,
    ) -> Limited<Option<impl Iterator<Item = &Vector> + use<'_>>> {
        if self.classes.iter().any(|class| class.size.exceeds(most / self.classes.len())) {
            return Ok(None);
        }
        for class in 0..self.classes.len() {
            self.word(Pick { class, index: most }, meter)?;
        }
        Ok(Some(self.classes.iter().flat_map(|class| &class.words)))
    }
}

/// The members of a set that has one bit for each.
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = u32> + '_ {
    (0..64 * set.len() as u32).filter(|member| set[*member as usize / 64] >> (member % 64) & 1 == 1)
}
