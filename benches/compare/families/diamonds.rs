//! Chains of disjunctions in which every path leads to the same contradiction.
//!
//! A search that learns only about the equations it was given has to try all 2^n paths.

use super::equations::x;
use crate::problem::Literal::{Distinct, Equal};
use crate::problem::{Literal, Problem, Sum, constant, total, unknown};
use crate::script::Operator::{And, Or};
use crate::script::{Command, Expr, Script};

/// Two ways from one unknown to the next, each of two equations.
type Link = [[Literal; 2]; 2];

/// Each link copies its unknown to the next, by way of y or of z.
pub fn diamond(n: usize) -> Script {
    let link = |i: usize| middles(i).map(|middle| [Equal(x(i), middle.clone()), Equal(middle, x(i + 1))]);
    chain((0..n).map(link).collect(), Distinct(x(0), x(n)))
}

/// Each link takes x to h(x + a), and either adds first or applies h first.
pub fn xor_diamond(n: usize) -> Script {
    let a = constant("a");
    let link = |i: usize| {
        let [y, z] = middles(i);
        [
            [Equal(total([x(i), a.clone()]), y.clone()), Equal(y.h(1), x(i + 1))],
            [Equal(x(i).h(1), z.clone()), Equal(total([z, a.h(1)]), x(i + 1))],
        ]
    };
    let end = total((1..=n).map(|power| a.h(power)).chain([x(0).h(n)]));
    chain((0..n).map(link).collect(), Distinct(x(n), end))
}

fn middles(i: usize) -> [Sum; 2] {
    ["y", "z"].map(|stem| unknown(format!("{stem}{i}")))
}

fn chain(links: Vec<Link>, denial: Literal) -> Script {
    let literals = Problem(links.iter().flatten().flatten().chain([&denial]).cloned().collect());
    let either = |link: &Link| Or.of(link.iter().map(|way| And.of(way.iter().map(Expr::from))));
    let assertions = links.iter().map(either).chain([Expr::from(&denial)]);
    Script(literals.declarations().chain(assertions.map(Command::Assert)).collect())
}
