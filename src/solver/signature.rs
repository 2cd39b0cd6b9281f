//! The sorts, symbols and rules that are declared, as a stack beside the graph's.

use std::sync::Arc;

use super::handle::Id;
use crate::term::{HomomorphismKind, SortId, SortSet, Sorts};

/// The sorts of a function symbol.
#[derive(Clone, Default)]
pub(super) struct Rank {
    /// Empty if they are all `Term`.
    pub arguments: Arc<[SortId]>,
    pub result: SortId,
    pub commutes: bool,
    pub is_public: bool,
}

impl Rank {
    pub fn argument(&self, place: usize) -> SortId {
        self.arguments.get(place).copied().unwrap_or_default()
    }
}

/// Each list has the nodes of the graph that it is about, in rising order.
#[derive(Default)]
pub(super) struct Signature {
    pub sorts: Arc<Sorts>,
    /// Of each sort but `Term`.
    pub sort_nodes: Vec<Id>,
    /// Of each sort but `Term`, as they were written.
    pub sort_parents: Vec<Vec<SortId>>,
    pub functions: Vec<(Id, Rank)>,
    pub rules: Vec<Id>,
    pub occurrences: Vec<Id>,
    /// The first rule that a public symbol heads, and that builds its right side from variables.
    pub public_building_rule: Option<Id>,
    pub homomorphism: Option<(Id, Arc<str>)>,
    /// Unless it is the default.
    pub kind: Option<(Id, HomomorphismKind)>,
    /// Changes whenever a formula that stays may come to mean something else.
    pub version: u64,
}

impl Signature {
    pub fn has_sorts(&self) -> bool {
        !self.sort_nodes.is_empty()
    }

    pub fn homomorphism_kind(&self) -> HomomorphismKind {
        self.kind.map(|entry| entry.1).unwrap_or_default()
    }

    pub fn rank(&self, function: Id) -> &Rank {
        &self.functions[self.functions.partition_point(|entry| entry.0 < function)].1
    }

    pub fn add_function(&mut self, function: Id, rank: Rank) {
        self.functions.push((function, rank));
        self.version += u64::from(self.symbols_matter());
    }

    /// Keeps what belongs to the first `nodes` nodes.
    pub fn truncate(&mut self, nodes: usize) {
        let stays = |id: &Id| (id.0 as usize) < nodes;
        self.occurrences.truncate(self.occurrences.partition_point(stays));
        self.public_building_rule.take_if(|rule| !stays(rule));
        self.homomorphism.take_if(|entry| !stays(&entry.0));
        self.version += u64::from(self.kind.take_if(|entry| !stays(&entry.0)).is_some());
        let sorts = self.sort_nodes.partition_point(stays);
        let (rules, functions) =
            (self.rules.partition_point(stays), self.functions.partition_point(|it| stays(&it.0)));
        if sorts < self.sort_nodes.len() {
            Arc::make_mut(&mut self.sorts).truncate(1 + sorts);
        }
        let loses_symbols = functions < self.functions.len() && self.symbols_matter();
        self.version += u64::from(sorts < self.sort_nodes.len() || rules < self.rules.len() || loses_symbols);
        self.sort_nodes.truncate(sorts);
        self.sort_parents.truncate(sorts);
        self.rules.truncate(rules);
        self.functions.truncate(functions);
    }

    /// The sorts of the applications that can hold a constant of this sort, at any depth.
    pub fn carrier_sorts(&self, constant: SortId) -> SortSet {
        let mut found = SortSet::new();
        loop {
            let is_new = |rank: &&Rank| {
                let mut places = 0..rank.arguments.len().max(1);
                !found.contains(rank.result.index())
                    && places.any(|it| self.can_hold(rank.argument(it), constant, &found))
            };
            match self.functions.iter().map(|entry| &entry.1).find(is_new) {
                Some(rank) => found.grow_and_insert(rank.result.index()),
                None => return found,
            }
        }
    }

    /// Whether a value of the sort can hold a constant that has these [carrier sorts](Self::carrier_sorts).
    pub fn can_hold(&self, sort: SortId, constant: SortId, carriers: &SortSet) -> bool {
        self.sorts.is_below(constant, sort) || !carriers.is_disjoint(self.sorts.below(sort))
    }

    /// With sorts or a private h, whether a constant can occur in a value depends on the symbols that there are.
    pub fn symbols_matter(&self) -> bool {
        (self.has_sorts() || self.homomorphism_kind() == HomomorphismKind::Private)
            && !self.occurrences.is_empty()
    }
}
