//! Reads text into expressions, and answers none of its queries.

use std::fmt::Display;
use std::io;

use super::builtin::{Builtin, Type};
use super::fault::{Failure, Fault};
use super::output::Output;
use super::run::{COMMAND, Reply, Run};
use super::settings::Settings;
use super::state::{Meaning, SessionState};
use crate::expression::{Error, Expression, Handle, Kind, Statement, Translation};
use crate::solver::Expr;
use crate::syntax::{Command, Piece, Span, Splitter, Tree, parse, starts_as_script};
use crate::term::{Printable, Quoted};
use crate::{Solver, one_liner};

impl Statement {
    /// The declarations, rules and assertions that are in force at the end of an SMT-LIB script, or those of a
    /// [one-liner](crate::Session::run_one_liner). Queries and `set-info` are passed over. Any other command that
    /// fails or is unsupported is an error, but for an unknown option.
    pub fn parse(text: &str) -> Result<Vec<Statement>, Error> {
        if !starts_as_script(text) {
            let mut solver = Solver::new();
            one_liner::assert(text, &mut solver)
                .map_err(|(span, cause)| at(&Piece::whole(text, 1), span, cause))?;
            return solver.statements();
        }
        let (mut state, mut tree) = (SessionState::new(Settings::default()), Tree::default());
        let mut splitter = Splitter::new(text.as_bytes(), 1);
        while let Some(piece) = splitter.next_piece().map_err(unreadable)? {
            let command = parse(&piece, &mut tree).map_err(|(span, cause)| at(&piece, span, cause))?;
            let is_option = matches!(command, Command::SetOption { .. });
            if matches!(command, Command::Exit) {
                break;
            } else if !states_nothing(&command)
                && let Reply::Unsupported = silently(&mut state, &piece, &tree, |run| run.execute(command))?
                && !is_option
            {
                return Err(at(&piece, COMMAND, "this command is not supported"));
            }
        }
        state.solver.statements()
    }
}

impl Expression {
    /// One term or formula in SMT-LIB. Its names are those of the symbols in the given expressions.
    pub fn parse(text: &str, symbols: &[Expression]) -> Result<Expression, Error> {
        let (mut state, mut tree) = (SessionState::new(Settings::default()), Tree::default());
        let translation = declare(symbols, &mut state)?;
        // The grammar has no term outside a command. Line 0 holds the command's head, so places are right.
        let command = format!("(get-value (\n{text}\n))");
        let not_one =
            || Error::Text("the text must be one term or formula in SMT-LIB, such as (+ (h x) a)".into());
        let mut splitter = Splitter::new(command.as_bytes(), 0);
        let piece = splitter.next_piece().map_err(unreadable)?.ok_or_else(not_one)?;
        let (parsed, last_line) = (parse(&piece, &mut tree), 1 + text.matches('\n').count());
        match parsed {
            Err((span, cause)) if (1..=last_line).contains(&piece.place(span).line) => {
                Err(at(&piece, span, cause))
            }
            Ok(_) if piece.text.len() == command.len() && tree.roots.len() == 1 => {
                let root = silently(&mut state, &piece, &tree, |mut run| Ok(run.elaborate(&[])?[0].expr))?;
                state.solver.expression(root, &translation)
            }
            _ => Err(not_one()),
        }
    }
}

/// Gives each symbol its name. A name that would then have two meanings is an error.
fn declare(symbols: &[Expression], state: &mut SessionState) -> Result<Translation, Error> {
    let mut translation = Translation::default();
    for symbol in symbols {
        translation.copy(symbol, &mut state.solver)?;
    }
    for (symbol, handle) in translation.declared() {
        let name = symbol.name();
        let mut bind = |meaning| {
            state.names.push(name, meaning).is_none()
                && Builtin::named(name, true).is_none_or(|builtin| builtin.is_shadowable())
        };
        let is_new = match handle {
            Handle::Sort(sort) => {
                state.sorts.push(name, Type::Term(sort)).is_none() && !matches!(name, "Term" | "Bool")
            }
            Handle::Function(function) => {
                bind(Meaning::Function { symbol: function, arity: symbol.children().len() - 1 })
            }
            Handle::Term(term) if symbol.kind() == Kind::Constant => bind(Meaning::Constant(term)),
            Handle::Term(term) => bind(Meaning::Unknown(Expr::Term(term))),
            Handle::Formula(formula) => bind(Meaning::Unknown(Expr::Formula(formula))),
        };
        if !is_new {
            return Err(Error::Text(format!("the name {} would have two meanings", Quoted(name)).into()));
        }
    }
    Ok(translation)
}

fn states_nothing(command: &Command) -> bool {
    use Command::*;
    matches!(
        command,
        CheckSat
            | CountUnifiers
            | Echo(_)
            | GetAssertions
            | GetAssignment
            | GetDerivation
            | GetInfo(_)
            | GetModel
            | GetOption(_)
            | GetRecipe
            | GetSolutions(_)
            | GetUnifiers(_)
            | GetUnsatAssumptions
            | GetUnsatCore
            | GetValue
            | GetVariants(_)
            | SetInfo { .. }
    )
}

/// Runs `work` on a parsed command, and drops what it answers.
fn silently<T>(
    state: &mut SessionState,
    piece: &Piece<'_>,
    tree: &Tree,
    work: impl FnOnce(Run<'_, '_>) -> Result<T, Failure>,
) -> Result<T, Error> {
    work(Run::new(state, &mut Output::new(&mut io::sink()), piece.text, tree)).map_err(
        |failure| match failure {
            Failure::Script(fault) => {
                let Fault { span, cause } = *fault;
                at(piece, span, cause)
            }
            Failure::Output(error) => unreadable(error),
        },
    )
}

fn at(piece: &Piece<'_>, span: Span, cause: impl Display) -> Error {
    Error::Text(format!("{}: {}", piece.place(span), Printable(cause)).into())
}

fn unreadable(error: io::Error) -> Error {
    Error::Text(error.to_string().into())
}
