//! The names of the inferences, as the trace, a certificate and the manual spell them.

use std::fmt;

macro_rules! inferences {
    ($($inference:ident $name:literal,)*) => {
        /// `docs/certificates.md` has the argument for each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Inference {
            $($inference,)*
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
    // A certificate needs no rule for these. The first is a case split, and the second follows from witnesses.
    Decision "decision",
    Counting "counting",
}
