//! The sorts and operators that a script need not declare.

use std::ops::RangeInclusive;

use crate::Sort;

/// What the name of a sort stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Bool,
    Term(Sort),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Truth(bool),
    Not,
    And,
    Or,
    Xor,
    Implies,
    Equal,
    Distinct,
    Ite,
    Plus,
    /// So many applications of `h`.
    Power(usize),
    AsymEqual,
    Irreducible,
    Occurs,
    InSpan,
    Deducible,
}

const TABLE: [(&str, Builtin); 17] = [
    ("+", Builtin::Plus),
    ("h", Builtin::Power(1)),
    ("=", Builtin::Equal),
    ("asym=", Builtin::AsymEqual),
    ("irreducible", Builtin::Irreducible),
    ("occurs", Builtin::Occurs),
    ("in-span", Builtin::InSpan),
    ("deducible", Builtin::Deducible),
    ("not", Builtin::Not),
    ("and", Builtin::And),
    ("or", Builtin::Or),
    ("xor", Builtin::Xor),
    ("=>", Builtin::Implies),
    ("distinct", Builtin::Distinct),
    ("ite", Builtin::Ite),
    ("true", Builtin::Truth(true)),
    ("false", Builtin::Truth(false)),
];

impl Builtin {
    /// The operator with this name, in the Boolean core or, if it is in scope, in the theory.
    pub(super) fn named(name: &str, theory: bool) -> Option<Self> {
        let &(_, builtin) = TABLE.iter().find(|entry| entry.0 == name)?;
        (theory || builtin.is_core()).then_some(builtin)
    }

    pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
        TABLE.iter().map(|entry| entry.0)
    }

    /// Whether a script may declare the name. Scripts from before such an operator came may have done so.
    pub(super) fn is_shadowable(self) -> bool {
        matches!(self, Self::InSpan | Self::Deducible)
    }

    fn is_core(self) -> bool {
        !matches!(
            self,
            Self::Plus
                | Self::Power(_)
                | Self::AsymEqual
                | Self::Irreducible
                | Self::Occurs
                | Self::InSpan
                | Self::Deducible
        )
    }

    /// Generated scripts apply the associative operators to fewer arguments than the standard does.
    pub(super) fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Truth(_) => 0..=0,
            Self::Not | Self::Power(_) | Self::Irreducible => 1..=1,
            Self::AsymEqual | Self::Occurs => 2..=2,
            Self::Ite => 3..=3,
            Self::And | Self::Or => 0..=usize::MAX,
            Self::Xor | Self::Plus | Self::InSpan | Self::Deducible => 1..=usize::MAX,
            Self::Implies | Self::Equal | Self::Distinct => 2..=usize::MAX,
        }
    }
}

/// The SMT-LIB theory that has a sort or an operator of this name.
pub(super) fn foreign_theory(name: &str) -> Option<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    Some(match name {
        "Int" | "Real" | "-" | "*" | "/" | "<" | "<=" | ">" | ">=" | "div" | "mod" | "abs" => "arithmetic",
        "Array" | "select" | "store" => "arrays",
        "BitVec" | "concat" | "extract" | "zero_extend" | "sign_extend" => "bit vectors",
        "String" | "RegLan" => "strings",
        "FloatingPoint" | "Float32" | "Float64" | "RoundingMode" => "floating point",
        _ if starts(&["bv", "#b", "#x"]) => "bit vectors",
        _ if starts(&["str.", "re."]) => "strings",
        _ if starts(&["fp."]) => "floating point",
        _ => return None,
    })
}
