//! Facts that share no unknown with the others. Their unifiers combine freely with the others'.

use hashbrown::HashSet;

use super::Problem;
use crate::limits::Limited;
use crate::search;
use crate::term::{Atom, Prop, Sum};
use crate::theory::Context;

/// The values of a block's unknowns, in their order.
pub(super) type Member = Vec<Sum>;

/// Both lists of atoms are in rising order.
pub(super) struct Block {
    pub facts: Vec<Prop>,
    pub unknowns: Vec<Atom>,
    /// At any depth.
    pub applications: Vec<Atom>,
}

impl Block {
    /// The blocks of a problem. An unknown that stands in no fact is a block of its own.
    pub fn all(problem: &Problem, context: &mut Context) -> Limited<Vec<Block>> {
        let (mut blocks, mut bound) = (Vec::new(), HashSet::<Atom>::new());
        for facts in search::blocks(context, &problem.facts)? {
            let Context { pool, meter, .. } = context;
            let atoms = pool.contents(&facts, meter)?.atoms;
            let unknowns: Vec<Atom> = atoms.iter().copied().filter(|&atom| pool.is_unknown(atom)).collect();
            let applications = atoms.into_iter().filter(|&atom| pool.symbol(atom).is_some()).collect();
            bound.extend(&unknowns);
            blocks.push(Block { facts, unknowns, applications });
        }
        for &unknown in problem.unknowns.iter().filter(|&unknown| !bound.contains(unknown)) {
            context.meter.charge(8)?;
            blocks.push(Block { facts: Vec::new(), unknowns: vec![unknown], applications: Vec::new() });
        }
        Ok(blocks)
    }

    /// The place of an atom among the unknowns.
    pub fn coordinate(&self, atom: Atom) -> Option<u32> {
        self.unknowns.binary_search(&atom).ok().map(|place| place as u32)
    }
}

/// Which applications are equal: for each of a block's, the first that it equals, called its *class*.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Partition(pub Vec<Atom>);

impl Partition {
    pub fn finest(block: &Block) -> Partition {
        Partition(block.applications.clone())
    }

    /// The class of an application. Any other atom stands for itself.
    pub fn class(&self, atom: Atom, block: &Block) -> Atom {
        block.applications.binary_search(&atom).map_or(atom, |place| self.0[place])
    }

    pub fn classes<'a>(&'a self, block: &'a Block) -> impl Iterator<Item = Atom> + 'a {
        self.pairs(block).filter(|(class, application)| class == application).map(|pair| pair.0)
    }

    /// Each application that is not the first of its class, after that class.
    pub fn merges<'a>(&'a self, block: &'a Block) -> impl Iterator<Item = (Atom, Atom)> + 'a {
        self.pairs(block).filter(|(class, application)| class != application)
    }

    /// Whether `other` identifies all the applications that this partition does.
    pub fn refines(&self, other: &Partition, block: &Block) -> bool {
        self.merges(block).all(|(a, b)| other.class(a, block) == other.class(b, block))
    }

    fn pairs<'a>(&'a self, block: &'a Block) -> impl Iterator<Item = (Atom, Atom)> + 'a {
        self.0.iter().copied().zip(block.applications.iter().copied())
    }
}
