//! The SMT-LIB state machine: sorts, scopes, options and responses.
//!
//! A [`Session`] takes commands from `syntax` and hands each to a [`Run`](run::Run), whose methods
//! are spread over the modules below by subject.

mod apply;
mod builtin;
mod check;
mod declare;
mod elaborate;
mod fault;
mod listing;
mod model;
mod monitor;
mod names;
mod operand;
mod options;
mod output;
mod report;
mod resolve;
mod run;
mod scopes;
mod session;
mod settings;
mod state;
mod texts;

pub use monitor::Monitor;
pub use session::{Outcome, RunError, Session};
pub use settings::Settings;
