//! The options that a script can set.

use super::output::Channel;
use crate::Modulo;

#[derive(Clone, Copy)]
pub(super) enum OptionKey {
    PrintSuccess,
    GlobalDeclarations,
    UnifiersModulo,
    Timeout,
    RegularChannel,
    DiagnosticChannel,
    /// A Boolean option with no effect.
    Flag,
    /// A numeric option with no effect.
    Number,
}

pub(super) const OPTIONS: [(&str, OptionKey); 17] = [
    (":diagnostic-output-channel", OptionKey::DiagnosticChannel),
    (":global-declarations", OptionKey::GlobalDeclarations),
    (":incremental", OptionKey::Flag),
    (":interactive-mode", OptionKey::Flag),
    (":print-success", OptionKey::PrintSuccess),
    (":produce-assertions", OptionKey::Flag),
    (":produce-assignments", OptionKey::Flag),
    (":produce-models", OptionKey::Flag),
    (":produce-proofs", OptionKey::Flag),
    (":produce-unsat-assumptions", OptionKey::Flag),
    (":produce-unsat-cores", OptionKey::Flag),
    (":random-seed", OptionKey::Number),
    (":regular-output-channel", OptionKey::RegularChannel),
    (":reproducible-resource-limit", OptionKey::Number),
    (":timeout", OptionKey::Timeout),
    (":unifiers-modulo", OptionKey::UnifiersModulo),
    (":verbosity", OptionKey::Number),
];

pub(super) struct Options {
    pub(super) print_success: bool,
    pub(super) global_declarations: bool,
    pub(super) modulo: Modulo,
    pub(super) regular_channel: Channel,
    pub(super) diagnostic_channel: Channel,
    /// What the options with no effect were set to, by their place in `OPTIONS`.
    pub(super) remembered: [Option<Box<str>>; OPTIONS.len()],
}

impl Options {
    pub(super) fn new() -> Self {
        Self {
            print_success: false,
            global_declarations: false,
            modulo: Modulo::ACUNh,
            regular_channel: Channel::Stdout,
            diagnostic_channel: Channel::Stderr,
            remembered: Default::default(),
        }
    }
}
