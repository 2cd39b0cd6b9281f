//! Hands each command to the code for it, and answers `success`.

use super::fault::{Result, require_room};
use super::listing::Listed;
use super::run::{Reply, Run};
use crate::syntax::{Command, Tidy, Verb};

/// The most bytes that a command takes for each term, sort or parameter that it lists, apart from the terms themselves.
const LISTED_SIZE: usize = 256;

impl Run<'_, '_> {
    pub(super) fn execute(mut self, command: Command) -> Result<Reply> {
        let tree = self.tree;
        require_room(tree.roots.len() + tree.arguments.len() + 2 * tree.parameters.len(), LISTED_SIZE)?;
        if matches!(
            command,
            Command::CountUnifiers
                | Command::GetSolutions(_)
                | Command::GetUnifiers(_)
                | Command::GetVariants(_)
        ) {
            self.warn_of_omissions()?;
        }
        let reply = match command {
            Command::Assert(formula) => self.atomically(|run| run.assert(formula))?,
            Command::CheckSat => self.check_sat()?,
            Command::CountUnifiers => self.count_unifiers()?,
            Command::Declare { name, sort, attribute } => self.declare(name, sort, attribute)?,
            Command::DeclareConst { name, sort, attribute } => self.declare_const(name, sort, attribute)?,
            Command::DeclareFree { name, sort, attribute } => self.declare_free(name, sort, attribute)?,
            Command::DeclareHomomorphism { name, attribute } => self.declare_homomorphism(name, attribute)?,
            Command::DeclareRule => self.atomically(Self::declare_rule)?,
            Command::DeclareSort { name, arity } => self.declare_sort(name, arity),
            Command::DeclareSubsort { name, attribute } => self.declare_subsort(name, attribute)?,
            Command::Define { name, sort } => self.atomically(|run| run.define(name, sort))?,
            Command::DefineSort { name, sort } => self.define_sort(name, sort)?,
            Command::Echo(string) => self.say(string.text(self.source)),
            Command::Exit => Reply::Success,
            Command::GetAssertions => {
                require_room(self.state.assertions.iter().map(str::len).sum(), 3)?;
                self.output.list(self.state.assertions.iter().map(Tidy));
                Reply::Written
            }
            Command::GetAssignment => self.query(Self::get_assignment)?,
            Command::GetDerivation => self.query(|run| run.with_parameters(Self::get_derivation))?,
            Command::GetInfo(key) => self.get_info(key)?,
            Command::GetModel => self.query(Self::get_model)?,
            Command::GetOption(key) => self.get_option(key),
            Command::GetRecipe => self.query(|run| run.with_parameters(Self::get_recipe))?,
            Command::GetSolutions(count) => self.list(Listed::Solutions, Some(count))?,
            Command::GetUnifiers(count) => self.list(Listed::Unifiers, count)?,
            Command::GetUnsatAssumptions => self.get_unsat_assumptions()?,
            Command::GetUnsatCore => self.get_unsat_core()?,
            Command::GetValue => self.query(|run| run.with_parameters(Self::get_value))?,
            Command::GetVariants(count) => self.atomically(|run| run.list(Listed::Variants, Some(count)))?,
            Command::Pop(count) => self.pop(count)?,
            Command::Push(count) => self.push(count)?,
            Command::Reset => self.reset()?,
            Command::ResetAssertions => self.reset_assertions(),
            Command::SetInfo { key, value } => self.set_info(key, value),
            Command::SetLogic(name) => self.set_logic(name)?,
            Command::SetOption { key, value } => self.set_option(key, value)?,
            Command::Unknown(name) => self.unsupported(name, Verb::NAMES.iter().copied()),
        };
        if matches!(reply, Reply::Success) && self.state.options.print_success {
            self.output.line("success");
        }
        Ok(reply)
    }
}
