//! Complete sets of unifiers, through the library and through scripts.

mod bridge;
mod problems;
mod random;
mod terms;
