//! The tokens of SMT-LIB, and the table of command names.

use logos::Logos;

/// A token's kind. Its text stays in the source.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}\x1a]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
#[logos(subpattern symbolic = r"[a-zA-Z0-9~!@$%^&*_+=<>.?/-]")]
pub(crate) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r"[a-zA-Z~!@$%^&*_+=<>.?/-](?&symbolic)*", priority = 1)]
    #[regex(r"\|[^|]*\|")]
    Symbol,
    #[regex(r":(?&symbolic)+")]
    Keyword,
    #[regex("[0-9]+", priority = 3)]
    Numeral,
    #[regex(r#""([^"]|"")*""#)]
    String,
    /// A decimal, a bit vector, or any other word that starts like a number.
    #[regex(r"[0-9#](?&symbolic)*", priority = 2)]
    OtherLiteral,
    /// A binder that the solver lacks.
    #[regex("forall|exists|lambda|match")]
    Binder,
    #[token("let")]
    Let,
    #[token("as")]
    As,
    #[token("!")]
    Bang,
    #[token("_")]
    Underscore,
    #[token(":named")]
    Named,
    /// A command's name. Only its place tells it from a symbol, so `push` may name an unknown.
    Verb(Verb),
    /// A character that starts no token.
    Invalid,
}

/// Whether the lexer skips `c`: white space, a byte-order mark, a zero-width space, or Ctrl-Z.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

macro_rules! verbs {
    ($($verb:ident $name:literal $operands:literal,)*) => {
        /// The name of a command that the solver has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Verb {
            $($verb,)*
        }

        impl Verb {
            pub(crate) const NAMES: &[&str] = &[$($name,)*];

            pub(super) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$verb),)*
                    _ => None,
                }
            }

            /// How the command is written.
            pub(super) fn form(self) -> &'static str {
                match self {
                    $(Self::$verb => concat!("(", $name, $operands, ")"),)*
                }
            }
        }
    };
}

verbs! {
    Assert "assert" " FORMULA",
    CheckSat "check-sat" "",
    CheckSatAssuming "check-sat-assuming" " (FORMULA ...)",
    CountUnifiers "count-unifiers" "",
    DeclareConst "declare-const" " NAME SORT",
    DeclareFree "declare-free" " NAME SORT",
    DeclareFun "declare-fun" " NAME (SORT ...) SORT",
    DeclareHomomorphism "declare-homomorphism" " NAME",
    DeclareRule "declare-rule" " ((NAME SORT) ...) LEFT RIGHT",
    DeclareSort "declare-sort" " NAME NUMERAL",
    DeclareSubsort "declare-subsort" " NAME SORT ...",
    DeclareVar "declare-var" " NAME SORT",
    DefineConst "define-const" " NAME SORT TERM",
    DefineFun "define-fun" " NAME ((NAME SORT) ...) SORT TERM",
    DefineSort "define-sort" " NAME () SORT",
    Echo "echo" " STRING",
    Exit "exit" "",
    GetAssertions "get-assertions" "",
    GetAssignment "get-assignment" "",
    GetDerivation "get-derivation" " TARGET TERM ...",
    GetInfo "get-info" " :KEYWORD",
    GetModel "get-model" "",
    GetOption "get-option" " :KEYWORD",
    GetRecipe "get-recipe" " TARGET TERM ...",
    GetSolutions "get-solutions" " NUMERAL",
    GetUnifiers "get-unifiers" " NUMERAL",
    GetUnsatAssumptions "get-unsat-assumptions" "",
    GetUnsatCore "get-unsat-core" "",
    GetValue "get-value" " (TERM ...)",
    GetVariants "get-variants" " NUMERAL TERM ...",
    Pop "pop" " NUMERAL",
    Push "push" " NUMERAL",
    Reset "reset" "",
    ResetAssertions "reset-assertions" "",
    SetInfo "set-info" " :KEYWORD VALUE",
    SetLogic "set-logic" " NAME",
    SetOption "set-option" " :KEYWORD VALUE",
}
