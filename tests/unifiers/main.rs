//! Complete sets of unifiers, through the library and through scripts.

mod bridge;
#[path = "../common/mod.rs"]
mod common;
mod problems;
mod random;
mod scale;
mod terms;
