//! Options and information: `set-option`, `get-option`, `set-info` and `get-info`.

use std::fs::File;
use std::time::Duration;

use super::fault::{Cause, Failure, Fault, Result};
use super::options::{OPTIONS, OptionKey};
use super::output::Channel;
use super::run::{Reply, Run};
use super::settings::Settings;
use crate::syntax::{Abridged, Span};
use crate::{Modulo, Stop};

/// The operands of a `set-option`.
struct Setting<'a> {
    source: &'a str,
    key: Span,
    value: Span,
}

impl Setting<'_> {
    fn flag(&self) -> Result<bool> {
        let flag = self.value.symbol(self.source).parse();
        flag.map_err(|_| self.wants("true or false"))
    }

    fn number(&self) -> Result<u64> {
        let number = self.value.numeral(self.source);
        number.ok_or_else(|| self.wants("a numeral"))
    }

    fn modulo(&self) -> Result<Modulo> {
        match self.value.symbol(self.source) {
            "ACUNh" => Ok(Modulo::ACUNh),
            "ACh" => Ok(Modulo::ACh),
            _ => Err(self.wants("ACUNh or ACh")),
        }
    }

    fn channel(&self, settings: &Settings) -> Result<Channel> {
        let text = self.value.text(self.source);
        match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            None => Err(self.wants("a string")),
            Some("stdout") => Ok(Channel::Stdout),
            Some("stderr") => Ok(Channel::Stderr),
            Some(_) if !settings.output_files => Err(self.wants("only stdout or stderr here")),
            Some(path) => {
                let path = path.replace("\"\"", "\"");
                match File::options().append(true).create(true).open(&path) {
                    Ok(file) => Ok(Channel::File { path, file }),
                    Err(error) => {
                        let path = Abridged(&path).to_string();
                        Err(Fault::at(self.value, Cause::Channel { path, error }))
                    }
                }
            }
        }
    }

    fn wants(&self, wanted: &'static str) -> Failure {
        let key = self.key.text(self.source).to_owned();
        Fault::at(self.value, Cause::OptionValue { key, wanted })
    }
}

impl Run<'_, '_> {
    pub(super) fn set_option(&mut self, key: Span, value: Span) -> Result<Reply> {
        let Some(index) = self.find_option(key) else {
            return Ok(self.unsupported(key, OPTIONS.map(|option| option.0)));
        };
        let source = self.source;
        let given = Setting { source, key, value };
        let state = &mut *self.state;
        let options = &mut state.options;
        match OPTIONS[index].1 {
            OptionKey::PrintSuccess => options.print_success = given.flag()?,
            OptionKey::GlobalDeclarations => {
                options.global_declarations = given.flag()?;
                state.solver.set_global_declarations(options.global_declarations);
            }
            OptionKey::UnifiersModulo => options.modulo = given.modulo()?,
            OptionKey::Timeout => {
                let timeout = Duration::from_millis(given.number()?);
                state.meter.timeout = (!timeout.is_zero()).then_some(timeout);
                state.solver.set_timeout(state.meter.timeout);
            }
            OptionKey::RegularChannel => options.regular_channel = given.channel(&state.settings)?,
            OptionKey::DiagnosticChannel => options.diagnostic_channel = given.channel(&state.settings)?,
            OptionKey::Flag => options.remembered[index] = Some(given.flag()?.to_string().into()),
            OptionKey::Number => {
                given.number()?;
                options.remembered[index] = Some(value.text(source).into());
            }
        }
        Ok(Reply::Success)
    }

    pub(super) fn get_option(&mut self, key: Span) -> Reply {
        let Some(index) = self.find_option(key) else {
            return self.unsupported(key, OPTIONS.map(|option| option.0));
        };
        let options = &self.state.options;
        let remembered = |default| options.remembered[index].as_deref().unwrap_or(default).to_owned();
        let string = |channel: &Channel| format!("\"{}\"", channel.name().replace('"', "\"\""));
        let value = match OPTIONS[index].1 {
            OptionKey::PrintSuccess => options.print_success.to_string(),
            OptionKey::GlobalDeclarations => options.global_declarations.to_string(),
            OptionKey::UnifiersModulo => format!("{:?}", options.modulo),
            OptionKey::Timeout => self.state.meter.timeout.unwrap_or_default().as_millis().to_string(),
            OptionKey::RegularChannel => string(&options.regular_channel),
            OptionKey::DiagnosticChannel => string(&options.diagnostic_channel),
            OptionKey::Flag => remembered("false"),
            OptionKey::Number => remembered("0"),
        };
        self.say(&value)
    }

    fn find_option(&self, key: Span) -> Option<usize> {
        OPTIONS.iter().position(|option| option.0 == key.text(self.source))
    }

    pub(super) fn set_info(&mut self, key: Span, value: Span) -> Reply {
        if key.text(self.source) == ":status" {
            let status = value.symbol(self.source);
            self.state.status = ["sat", "unsat"].into_iter().find(|&verdict| verdict == status);
        }
        Reply::Success
    }

    pub(super) fn get_info(&mut self, span: Span) -> Result<Reply> {
        let key = span.text(self.source);
        let value = match key {
            ":name" => concat!('"', env!("CARGO_PKG_NAME"), '"'),
            ":version" => concat!('"', env!("CARGO_PKG_VERSION"), '"'),
            ":authors" => "\"The acunh developers\"",
            ":error-behavior" => "continued-execution",
            ":assertion-stack-levels" => &self.state.scopes.len().to_string(),
            ":reason-unknown" => match self.state.stop {
                Some(Stop::Timeout) => "timeout",
                Some(Stop::Memory) => "memout",
                Some(Stop::Interrupted) => "interrupted",
                Some(Stop::Effort | Stop::Incomplete) => "incomplete",
                Some(Stop::Fault) => "internal-error",
                Some(Stop::Z3) => "z3-error",
                None => return Err(Fault::at(span, Cause::NoReason)),
            },
            ":all-statistics" => {
                let statistics = self.state.solver.statistics();
                self.output.list(statistics.iter().map(|(name, value)| format!(":{name} {value}")));
                return Ok(Reply::Written);
            }
            _ => return Ok(self.unsupported_form()),
        };
        writeln!(self.output, "({key} {value})");
        Ok(Reply::Written)
    }
}
