//! Regular sets of solutions of one component, counted and listed. This folder knows polynomials, not terms.
//!
//! A *component* is what a case asks of one atom's coefficients: equations, groups of forms that must be disjoint,
//! and demands. A *word* is a polynomial for each unknown that satisfies the equations and the groups. It need not
//! meet the demands, since another atom's word may do that. The *homogeneous* words are those of the component
//! without its constants. An automaton reads a word one power of h at a time. The *label* of a step says which of
//! the observed forms have that power, and the step is *silent* if none has.
//!
//! A [`set`] of words is read off a [`dfa`], which determinises that automaton in one of two ways: by a
//! [`projection`], for all words or for one from each coset of the [`submodule`] that the homogeneous words span, or
//! by keeping the words of [`minimal`] support. The [`cache`] has each such set once, however many cases ask for it.
//! Before any automaton is built, a [`timing`] takes out the high powers of h that it need not recall.
//! Ground solutions are then put back in order [`by_degree`].

mod by_degree;
mod cache;
mod dfa;
mod minimal;
mod projection;
mod set;
mod submodule;
mod timing;

pub(super) use cache::{ModuleId, PlacedSet, WordCache};
pub(super) use projection::Naming;
