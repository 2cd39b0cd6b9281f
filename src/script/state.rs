//! Everything that lasts from one command to the next.

use super::builtin::{Builtin, Type};
use super::monitor::Monitor;
use super::names::Names;
use super::options::Options;
use super::settings::Settings;
use super::slips::Slips;
use super::stacks::Stacks;
use super::texts::Texts;
use crate::limits::Meter;
use crate::solver::Expr;
use crate::{Function, Solver, Stop, Term};

/// What a declared name stands for.
pub(super) enum Meaning {
    Unknown(Expr),
    Constant(Term),
    Function {
        symbol: Function,
        arity: usize,
    },
    /// A `define-fun`, whose body has a placeholder for each parameter.
    Definition {
        parameters: Box<[Type]>,
        body: Expr,
    },
    Label(Expr),
    Homomorphism,
}

/// The sizes to which `pop` cuts the tables.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    pub(super) sorts: usize,
    pub(super) names: usize,
    pub(super) assertions: usize,
}

pub(super) struct SessionState {
    pub(super) settings: Settings,
    pub(super) monitor: Monitor,
    pub(super) solver: Solver,
    /// Holds the writing of values to the limits of their query.
    pub(super) meter: Meter,
    pub(super) options: Options,
    pub(super) logic: Option<Box<str>>,
    pub(super) names: Names<Meaning>,
    pub(super) sorts: Names<Type>,
    pub(super) scopes: Vec<Level>,
    pub(super) assertions: Texts,
    /// The assumptions of the last check.
    pub(super) assumptions: Texts,
    /// The verdict that `:status` gives for the next check.
    pub(super) status: Option<&'static str>,
    /// Why the last query had no answer.
    pub(super) stop: Option<Stop>,
    pub(super) stacks: Stacks,
    pub(super) slips: Slips,
    /// How many checks the script has had, `reset` or not, and the number of the last that gave a verdict.
    pub(super) checks: usize,
    pub(super) answered: usize,
    /// Those that the settings ask for, until they are taken.
    pub(super) certificates: String,
    /// The problem of the last one-liner, until a command follows it.
    pub(super) one_liner: Option<Solver>,
}

impl SessionState {
    pub(super) fn new(settings: Settings) -> Self {
        Self::around(Solver::new(), settings)
    }

    fn around(mut solver: Solver, settings: Settings) -> Self {
        solver.keeps_z3 = true;
        solver.set_timeout(settings.timeout);
        solver.set_memory_limit(settings.memory_limit);
        let mut meter = Meter::default();
        (meter.timeout, meter.memory_limit, meter.interrupter) =
            (settings.timeout, settings.memory_limit, solver.interrupter());
        Self {
            meter,
            monitor: Monitor::new(solver.interrupter()),
            solver,
            options: Options::new(),
            settings,
            logic: None,
            names: Names::default(),
            sorts: Names::default(),
            scopes: Vec::new(),
            assertions: Texts::default(),
            assumptions: Texts::default(),
            status: None,
            stop: None,
            stacks: Stacks::default(),
            slips: Slips::default(),
            checks: 0,
            answered: 0,
            certificates: String::new(),
            one_liner: None,
        }
    }

    pub(super) fn reset(&mut self) {
        *self = Self {
            monitor: self.monitor.clone(),
            checks: self.checks,
            certificates: std::mem::take(&mut self.certificates),
            ..Self::around(self.solver.successor(), self.settings.clone())
        };
    }

    /// The name of the homomorphism.
    pub(super) fn homomorphism(&self) -> &str {
        self.solver.homomorphism().unwrap_or("h")
    }

    /// The built-in and the declared names, of terms and of sorts.
    pub(super) fn names_in_scope(&self) -> impl Iterator<Item = &str> {
        let is_in_scope = |name: &&str| {
            Builtin::named(name, self.has_theory()).is_some() && (*name != "h" || self.homomorphism() == "h")
        };
        let sorts = ["Bool"].into_iter().chain(self.has_theory().then_some("Term"));
        let declared = self.names.iter().map(|it| it.0).chain(self.sorts.iter().map(|it| it.0));
        Builtin::names().filter(is_in_scope).chain(sorts).chain(declared)
    }

    /// Whether the sort `Term` and its operators are in scope.
    pub(super) fn has_theory(&self) -> bool {
        matches!(self.logic.as_deref(), None | Some("QF_ACUNH" | "ALL"))
    }
}
