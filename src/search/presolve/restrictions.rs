//! The constant restrictions that hold whichever rules apply.
//!
//! A rule brings in no constant but those that are on its right side and not on its left. So a reduct lacks any other
//! constant that its arguments lack. Without this, n reducts under one restriction would cost 2^n cases.

use hashbrown::HashSet;

use crate::limits::Limited;
use crate::term::{Atom, Contents, Node, Prop, Sum, atoms};
use crate::theory::Context;

pub(super) fn inherited(facts: &[Prop], contents: &Contents, context: &mut Context) -> Limited<Vec<Prop>> {
    let (Context { pool, meter, .. }, mut inherited) = (context, Vec::new());
    let restriction = |&fact: &Prop| match pool[fact] {
        Node::Occurs(constant, sum, _) if !fact.is_positive() => Some((constant, pool.only_atom(sum)?)),
        _ => None,
    };
    let mut restrictions = Vec::from_iter(facts.iter().filter(|_| pool.has_rules()).filter_map(restriction));
    restrictions.sort_unstable();
    for same in restrictions.chunk_by(|a, b| a.0 == b.0) {
        let (constant, mut is_brought_in) = (same[0].0, false);
        for rule in pool.all_rules() {
            is_brought_in |= pool.atoms_below(atoms(&pool[rule.right]), meter)?.contains(&constant)
                && !pool.atoms_below([rule.left], meter)?.contains(&constant);
        }
        if is_brought_in {
            continue;
        }
        let mut lacking: HashSet<Atom> = same.iter().map(|restriction| restriction.1).collect();
        for &atom in contents.atoms.iter().filter(|&&atom| atom != constant) {
            meter.charge(4)?;
            let term = pool.reduced(atom).unwrap_or(atom);
            let lacks = !pool.takes_a_value(term) && pool.children(term).all(|it| lacking.contains(&it));
            if lacks && lacking.insert(atom) && term != atom {
                let reduct = pool.lone(atom);
                inherited.push(!pool.occurs(constant, reduct, Sum::ZERO));
            }
        }
    }
    Ok(inherited)
}
