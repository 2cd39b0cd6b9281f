//! Regular sets of solutions of one component, counted and listed. This folder knows polynomials, not terms.
//!
//! A solution of a component is a *word*. A [`set`] of words is read off a [`dfa`], which determinises the
//! component's automaton in one of two ways: by a [`projection`], for one word from each coset of the
//! [`submodule`] of homogeneous words, or by keeping the words of [`minimal`] support. The [`cache`] has
//! each such set once, however many cases ask for it.

mod cache;
mod dfa;
mod minimal;
mod projection;
mod set;
mod submodule;

pub(super) use cache::{ModuleId, SetId, WordCache};
