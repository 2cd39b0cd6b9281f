//! The search for a solution of any formulas: it makes the choices, and [`theory`](crate::theory)
//! checks them.
//!
//! A *fact* is an asserted conjunct, and a *block* is a set of facts that shares no unknown with the others. A
//! *predicate* is a formula that is no connective. The theory check takes a set of those, and gives a solution or
//! *lemmas*: clauses which say that where all of a *reason* holds, one of some *options* does. `docs/architecture.md`
//! has the other words, such as *component* and *reduct*. A *span* is the formula `in-span` or `deducible`.
//!
//! From the top down, each file using only those after it:
//!
//! 1. [`incremental`] keeps the [`facts`] and a model from check to check. It tries to [`repair`] the
//!    model in a [`region`] around the new facts, and else solves the blocks that they are in.
//! 2. [`schedule`] gives the blocks, and the two engines on each, turns of growing length.
//! 3. The [`probe`] is a depth-first search on a [`trail`], which ends most problems before Z3 could have
//!    started. On spans it is helped by the [`inputs`] of an attacker's outputs, and by the [`collisions`] that are
//!    refuted along a [`timeline`]. An [`encoding`] gives Z3 the Boolean [`skeleton`] and the theory's lemmas, and may
//!    [`unroll`] the automata into it. One that does not is *lazy*. [`encodings`] keeps those of a block for the
//!    next check.
//! 4. Both work on a [`block`] after its [`presolve`], and use what the [`definitions`] among its facts
//!    tell in advance.
//! 5. [`sat`] alone names Z3.
//!
//! Above all these, `core` makes an unsatisfiable core small by repeated checks. Below them, [`numbers`] has
//! every number that is a matter of tuning.
//!
//! No model leaves this module before the evaluator has passed it on the facts as they were given.

mod block;
mod collisions;
mod core;
mod definitions;
mod disjunction;
mod encoding;
mod encodings;
mod facts;
mod incremental;
mod inputs;
mod numbers;
mod presolve;
mod probe;
mod region;
mod repair;
mod sat;
mod schedule;
mod shrink;
mod skeleton;
#[cfg(test)]
mod tests;
mod timeline;
mod trail;
mod unroll;

pub(crate) use self::core::shrink_core;
pub(crate) use incremental::Search;
pub(crate) use region::blocks;
