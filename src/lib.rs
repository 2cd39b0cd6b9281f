//! Asymmetric unification modulo XOR with a homomorphism.
#![allow(dead_code, unused_imports)]
mod algebra;
mod automaton;
mod limits;
mod term;
