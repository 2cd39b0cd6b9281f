//! The ways in which text fails to be a one-liner.

/// How deeply its parentheses may nest.
pub(super) const MAX_DEPTH: usize = 1000;
/// Its greatest length, in MiB.
pub(super) const MAX_MIB: usize = 1;

/// Names and numerals in these are abridged.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OneLinerError {
    #[error("the one-liner is empty; write an equation, such as h(X) + b =| X + Y")]
    Empty,
    #[error("the one-liner is longer than the limit of {MAX_MIB} MiB; a script may be longer")]
    TooLong,
    #[error("the one-liner nests deeper than the limit of {MAX_DEPTH} parentheses; a script may nest deeper")]
    TooDeep,
    #[error("the one-liner ends before this parenthesis is closed")]
    Unclosed,
    #[error("this closing parenthesis has no opening one")]
    StrayClose,
    #[error("unexpected character {character} (U+{code:04X}); {advice}", code = u32::from(*character))]
    Character { character: char, advice: &'static str },
    #[error("expected {wanted}, found {found}")]
    Unexpected { wanted: &'static str, found: String },
    #[error("this is SMT-LIB's {0}; a command goes in parentheses, in a script or at the prompt")]
    Command(String),
    #[error("an equation has two sides; commas join equations, as in X = Y, Y = Z")]
    Chain,
    #[error("h is the homomorphism, and takes one argument: h(t), or h^3(t) for a power")]
    Homomorphism,
    #[error("only h has powers; after anything else ^ is XOR")]
    Power,
    #[error("the numeral {0} is not a term: the only numeral is 0, and a constant is a name such as a")]
    Numeral(String),
    #[error("{0} starts with a capital, so it is an unknown and takes no arguments")]
    AppliedUnknown(String),
    #[error("{name} has {} here, but {} elsewhere", arguments(*here), arguments(*elsewhere))]
    TwoArities { name: String, here: usize, elsewhere: usize },
    #[error(transparent)]
    Solver(#[from] crate::Error),
}

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}
