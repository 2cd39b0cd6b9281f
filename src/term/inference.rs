//! The names of the inferences, as the trace, a certificate and the manual spell them.

use std::fmt;

macro_rules! inferences {
    ($($inference:ident $name:literal,)*) => {
        /// `docs/certificates.md` has the argument for each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Inference {
            $($inference,)*
        }

        #[cfg(test)]
        impl Inference {
            pub const ALL: &[Inference] = &[$(Inference::$inference,)*];
        }

        impl fmt::Display for Inference {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(match self {
                    $(Inference::$inference => $name,)*
                })
            }
        }
    };
}

inferences! {
    Assertion "assertion",
    Conjunction "conjunction",
    Propagation "propagation",
    Choice "choice",
    Linear "linear",
    Congruence "congruence",
    Injectivity "injectivity",
    Replacement "replacement",
    Separation "separation",
    Span "span",
    Split "split",
    Recipe "recipe",
    Inclusion "inclusion",
    Component "component",
    Witness "witness",
    Summand "summand",
    Occurrence "occurrence",
    Cycle "cycle",
    Sorted "sorted",
    SortClash "sort-clash",
    Narrowing "narrowing",
    Redex "redex",
    Deduction "deduction",
    Support "support",
    Induction "induction",
    Counting "counting",
    Freshness "freshness",
    Pad "pad",
    Independence "independence",
    Grading "grading",
    // A case split. A certificate needs no rule for it.
    Decision "decision",
}

impl Inference {
    /// The first version of the certificates' format that has its rule as it is now.
    pub fn version(self) -> u32 {
        use Inference::{Counting, Deduction, Freshness, Grading, Independence, Induction, Pad};
        if matches!(self, Deduction | Induction | Counting | Freshness | Pad | Independence | Grading) {
            2
        } else {
            1
        }
    }
}
