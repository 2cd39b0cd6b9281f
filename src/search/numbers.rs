//! The numbers by which the search is tuned, each with its reason. None of them can change a verdict. Work is in the
//! [meter](crate::limits::Meter)'s units, and [`sat`](super::sat) has what Z3's work costs in those.

// Turns

/// The first turn: well under the cost of starting Z3, and a little more for each fact.
pub const FIRST_TURN: u64 = 200_000;
pub const TURN_PER_FACT: u64 = 200;
/// The only turn that a repair gives to a region.
pub const QUICK_TURN: u64 = 10_000;
/// A theory check on spans costs about this many times another, so their first turn is as much longer.
pub const SPANS_FACTOR: u64 = 4;
/// For each unit of the exact engine, an unrolling gets this many. Z3's units are the shorter, so that is about the
/// same time.
pub const UNROLLED_SHARE: u64 = 4;
/// From this many unknowns, an automaton has too many letters, and unrolling is the likelier to end. It then gets this
/// share, which halves with each level that fails. With fewer unknowns the automaton is the likelier, and it gets this
/// fraction.
pub const WIDE: usize = 24;
pub const WIDE_SHARE: u64 = 32;
pub const NARROW_DIVISOR: u64 = 8;
/// The share of the collisions, whose refutation is all or most of a mode's security proof.
pub const COLLISIONS_SHARE: u64 = 2;
/// Once this many more collisions have survived than twice those refuted, the collisions get only this fraction.
pub const FEW_SURVIVORS: usize = 4;
pub const FUTILE_DIVISOR: u64 = 8;
/// How often a region grows before the whole block is solved.
pub const GROWTH_STEPS: usize = 4;
/// Up to this many facts are solved as one block, without an index.
pub const FEW_FACTS: usize = 32;
/// A model of few facts that took less work than this is found anew, so that no past query shapes it.
pub const CHEAP: u64 = 100_000;
/// Shrinking a core may cost this many times what the check did, and this much besides.
pub const CORE_FACTOR: u64 = 40;
pub const CORE_EFFORT: u64 = 100_000_000;

// The probe

/// The dead ends after which learning is likely to pay. One more is allowed for each pair of
/// applications, so that they can all pair off.
pub const MOST_DEAD_ENDS: usize = 200;
/// How many applications count for that.
pub const MOST_PAIRED: usize = 200;
/// Facts without terms are plain SAT, which is Z3's own job.
pub const MOST_PROPOSITIONAL_DEAD_ENDS: usize = 40;
/// Once the candidates outnumber the dead ends by this much, the disjunctions that they obey are
/// chosen too. Otherwise each of n disjunctions could cost a check of its own.
pub const MOST_CANDIDATES: usize = 3;
/// On spans the dead ends are the theory's, which Z3 could not spare. This many may be Boolean ones.
pub const MOST_BOOLEAN_DEAD_ENDS: usize = 20_000;
/// After this many dead ends, it pays to find the inputs of the attacker's outputs and start again.
pub const DEAD_ENDS_WITHOUT_INPUTS: usize = 12;
/// On spans, one unlucky choice can hide an attack behind a long refutation. So after this many dead ends, and
/// then each time that their number has doubled, it starts again with its nogoods and with its choices in another
/// order.
pub const DEAD_ENDS_TO_RESTART: usize = 100;
/// Once it can no longer refute the facts, it looks for a solution with this much more work.
pub const EFFORT_IN_DOUBT: u64 = 10_000_000;
/// What the refutation of one collision may cost.
pub const COLLISION_EFFORT: u64 = 20_000_000;

// Encodings

/// After this many doubtful lemmas, the search for a solution is given up.
pub const MOST_DOUBTS: usize = 200;
/// How many valid lemmas pass to the next encodings.
pub const MOST_INHERITED: usize = 2000;
/// The highest power of h that counts as low.
pub const LOW_DEGREE: usize = 16;
/// More parameters than this are reached only level by level.
pub const MOST_PARAMETERS: usize = 32;
/// The longest parity and the largest group that are written out without new variables.
pub const DIRECT_PARITY: usize = 5;
pub const DIRECT_GROUP: usize = 6;

// The presolve

/// What the search for spans that must hold may cost.
pub const GUARDS_EFFORT: u64 = 5_000_000;
/// What the meet of one disjunction may cost.
pub const MEET_EFFORT: u64 = 200_000;
/// What finding the definitions may cost, and how much more for each atom. What it has found by then holds.
pub const DEFINITIONS_EFFORT: u64 = 20_000_000;
pub const DEFINITIONS_EFFORT_PER_ATOM: u64 = 2000;
/// How many equations are tried for the total of one disjoint sum.
pub const MOST_TOTALS: usize = 8;
