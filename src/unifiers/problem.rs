//! What is to be listed, and its blocks. Blocks share no unknown, so their unifiers combine freely.

use hashbrown::{HashMap, HashSet};

use crate::limits::Limited;
use crate::search;
use crate::term::{Atom, Flattening, Node, Pool, Prop, Test};
use crate::theory::Context;

/// From this many unknowns, or with h, the search refutes much faster than whole automata do.
const MANY_UNKNOWNS: usize = 10;

/// When a unifier σ covers a solution θ: some instance of σ must equal θ modulo this theory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Modulo {
    /// The whole theory with the rules, so summands may cancel in an instance. This gives the smallest sets.
    #[default]
    ACUNh,
    /// The axioms alone: associativity, commutativity and the homomorphism. Nothing cancels, and no rule
    /// applies. A caller that goes on with constraints of irreducibility needs this.
    ACh,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Goal {
    Unifiers(Modulo),
    /// The ground solutions over these atoms. The problem has no applications.
    Solutions(Vec<Atom>),
}

pub(crate) struct Problem {
    /// Flat, and no conjunctions. None asks for an occurrence, for a redex, or for a term outside a span.
    pub facts: Vec<Prop>,
    /// Those whose values are the answer, in rising order. All others are *hidden*.
    pub unknowns: Vec<Atom>,
    pub goal: Goal,
}

/// A fact that [`Flattening`] has added. It is looked at only where that is needed.
#[derive(Clone, Copy)]
pub(super) enum Implicit {
    /// That the unknown has its sort.
    Sort(Atom),
    /// The definition of the reduct.
    Rewrite(Atom),
}

/// Each list of atoms is in rising order.
pub(super) struct Block {
    pub facts: Vec<Prop>,
    pub goal: Goal,
    pub implicit: HashMap<Prop, Implicit>,
    /// The unknowns of the answer.
    pub visible: Vec<Atom>,
    /// Those, and the hidden ones that are terms and not atomic.
    pub unknowns: Vec<Atom>,
    /// An unknown of a sort without sums may equal an atomic unknown, its *twin*. Each pair is the twin and that
    /// unknown.
    pub twins: Vec<(Atom, Atom)>,
    /// The hidden unknowns whose values do not follow from the visible ones, such as that of an `ite`.
    undetermined: HashSet<Atom>,
    /// Whether it has h or many unknowns, so that the search is asked for a solution before any automaton is built.
    pub is_hard: bool,
}

impl Problem {
    pub(super) fn blocks(&self, flattening: &Flattening, context: &mut Context) -> Limited<Vec<Block>> {
        let sorts = flattening.sort_facts.iter().map(|(&unknown, &fact)| (fact, Implicit::Sort(unknown)));
        let rewrites =
            flattening.definitions.iter().map(|(&reduct, &fact)| (fact, Implicit::Rewrite(reduct)));
        let implicit: HashMap<Prop, Implicit> = sorts.chain(rewrites).collect();
        let facts = self.decomposed(context)?;
        let mut groups = if facts.len() == 1 { vec![facts] } else { search::blocks(context, &facts)? };
        // Unknowns with nothing but their sorts have one unifier together.
        let is_free = |group: &mut Vec<Prop>| {
            matches!(self.goal, Goal::Unifiers(_)) && group.len() == 1 && implicit.contains_key(&group[0])
        };
        let free = Vec::from_iter(groups.extract_if(.., is_free).flatten());
        let (mut blocks, mut placed) =
            (Vec::with_capacity(groups.len() + 1), vec![false; self.unknowns.len()]);
        for facts in groups {
            blocks.push(self.block(facts, &[], &implicit, context)?);
            let visible = blocks.last().into_iter().flat_map(|block: &Block| &block.visible);
            visible
                .filter_map(|it| self.unknowns.binary_search(it).ok())
                .for_each(|place| placed[place] = true);
        }
        let others = Vec::from_iter(self.unknowns.iter().zip(placed).filter(|it| !it.1).map(|it| *it.0));
        if !others.is_empty() {
            blocks.push(self.block(free, &others, &implicit, context)?);
        }
        Ok(blocks)
    }

    /// The facts, with equations between the arguments for each equation between two applications of a free symbol.
    fn decomposed(&self, Context { pool, meter, .. }: &mut Context) -> Limited<Vec<Prop>> {
        let (mut facts, mut seen, mut pending) =
            (Vec::new(), HashSet::new(), Vec::from_iter(self.facts.iter().rev().copied()));
        while let Some(fact) = pending.pop() {
            meter.charge(8)?;
            let sides = pool.equation(fact).and_then(|sum| match pool[sum].entries() {
                [(a, ours), (b, theirs)] if ours == theirs => Some((Atom(*a), Atom(*b))),
                _ => None,
            });
            match sides.filter(|&(a, b)| pool.head(a) == pool.head(b) && !pool.commutes(a)) {
                _ if fact == Prop::TRUE || !seen.insert(fact) => {}
                None => facts.push(fact),
                Some((a, b)) => {
                    let arguments = pool.equal_arguments(a, b, meter)?;
                    pending.extend(pool.conjuncts(arguments).into_iter().rev());
                }
            }
        }
        Ok(facts)
    }

    fn block(
        &self,
        facts: Vec<Prop>,
        more: &[Atom],
        all: &HashMap<Prop, Implicit>,
        context: &mut Context,
    ) -> Limited<Block> {
        let Context { pool, meter, .. } = context;
        let contents = pool.contents(&facts, meter)?;
        let mut unknowns =
            Vec::from_iter(contents.atoms.iter().chain(more).copied().filter(|&it| pool.is_unknown(it)));
        unknowns.sort_unstable();
        unknowns.dedup();
        let visible =
            Vec::from_iter(unknowns.iter().copied().filter(|it| self.unknowns.binary_search(it).is_ok()));
        let (mut implicit, mut twins) = (HashMap::new(), Vec::new());
        for (&fact, &role) in facts.iter().filter_map(|fact| all.get_key_value(fact)) {
            implicit.insert(fact, role);
            if let Implicit::Sort(unknown) = role {
                let options = pool.disjuncts(fact).into_iter().flatten().chain([fact]);
                let atomic =
                    options.flat_map(|option| pool.mentions(option)).find(|&atom| pool.is_atomic(atom));
                twins.extend(atomic.map(|atomic| (atomic, unknown)));
            }
        }
        let mut undetermined = HashSet::new();
        for &atom in contents.atoms.iter().filter(|_| visible.len() < unknowns.len()) {
            let is_undetermined = match pool.reduced(atom) {
                _ if pool.is_atomic(atom) => {
                    twins.iter().any(|twin| twin.0 == atom && undetermined.contains(&twin.1))
                }
                None if pool.is_unknown(atom) => visible.binary_search(&atom).is_err(),
                application => {
                    pool.children(application.unwrap_or(atom)).any(|it| undetermined.contains(&it))
                }
            };
            undetermined.extend(is_undetermined.then_some(atom));
        }
        let terms = contents.predicates.iter().flat_map(|&predicate| pool[predicate].sums());
        let mut terms =
            terms.chain(contents.atoms.iter().flat_map(|&atom| pool.arguments(atom).iter().copied()));
        let is_hard = unknowns.len() >= MANY_UNKNOWNS || terms.any(|sum| pool[sum].degree() > 0);
        Ok(Block {
            facts,
            goal: self.goal.clone(),
            implicit,
            visible,
            unknowns,
            twins,
            undetermined,
            is_hard,
        })
    }
}

impl Block {
    pub fn is_modulo(&self, modulo: Modulo) -> bool {
        self.goal == Goal::Unifiers(modulo)
    }

    pub fn is_determined(&self, atom: Atom) -> bool {
        !self.undetermined.contains(&atom)
    }

    /// Whether a literal that is true of a unifier is true of all that it covers, with the hidden unknowns as the
    /// visible ones determine them. Equations are, unless a rule may rewrite an application in them.
    pub fn is_stable(&self, literal: Prop, context: &mut Context) -> Limited<bool> {
        let Context { pool, meter, .. } = context;
        let is_positive = literal.is_positive()
            && matches!(pool[literal], Node::Test(Test::Zero, _, None) | Node::Span(..) | Node::Within(..));
        if !is_positive || (self.undetermined.is_empty() && !pool.has_rules()) {
            return Ok(is_positive);
        }
        let below = pool.atoms_below(pool.mentions(literal), meter)?;
        Ok(below.into_iter().all(|atom| self.is_determined(atom) && pool.rules(atom).is_empty()))
    }

    /// Whether a redex that a unifier makes of the reduct's application stays one in all that it covers. A rule
    /// whose head is inside a left side could rewrite it away, but modulo ACh no visible value is rewritten.
    pub fn keeps_redex(&self, reduct: Atom, context: &mut Context) -> Limited<bool> {
        let Context { pool, meter, .. } = context;
        let application = pool.reduced(reduct).unwrap_or(reduct);
        let inside = |root: Atom, pool: &Pool, meter: &mut _| pool.atoms_below(pool.children(root), meter);
        let mut is_kept = true;
        for rule in pool.rules(application) {
            is_kept &= inside(rule.left, pool, meter)?.into_iter().all(|atom| pool.rules(atom).is_empty());
        }
        let is_visible = !inside(application, pool, meter)?.into_iter().any(|atom| pool.is_reduct(atom));
        Ok(self.is_determined(reduct) && (is_kept || (is_visible && self.is_modulo(Modulo::ACh))))
    }
}
