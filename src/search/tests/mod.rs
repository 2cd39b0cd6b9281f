//! Tests of the search from inside, on the seeded problems of the property tests.

#[path = "../../../tests/properties/generate.rs"]
mod generate;
mod planted;
mod strategies;
#[path = "../../../tests/properties/tree.rs"]
mod tree;
