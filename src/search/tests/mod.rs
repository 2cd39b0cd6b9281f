//! Tests of the search from inside, on the seeded problems of the property tests.

// Each of the two test binaries uses a part of the generators.
#![allow(dead_code)]

#[path = "../../../tests/properties/generate.rs"]
mod generate;
#[path = "../../../tests/properties/protocols.rs"]
mod protocols;
#[path = "../../../tests/properties/read.rs"]
mod read;
#[path = "../../../tests/properties/rewriting.rs"]
mod rewriting;
#[path = "../../../tests/properties/signature.rs"]
mod signature;
#[path = "../../../tests/properties/tree.rs"]
mod tree;

mod budgets;
mod modes;
mod planted;
mod scale;
mod strategies;
