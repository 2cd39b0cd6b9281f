//! The SMT-LIB state machine: sorts, scopes, options and responses.
//!
//! From the top down, each using only what comes after it:
//!
//! 1. A [`Session`] takes commands from `syntax`, and [`dispatch`] hands each to the code for it.
//! 2. That is in [`declare`], [`scopes`], [`check`], [`model`], [`listing`] and [`info`], or for a
//!    problem in the paper's notation in [`one_liner`].
//! 3. They [`elaborate`] terms, for which they [`resolve`] names and [`apply`] operators. A term that is
//!    evaluated may use the [`parameters`] of the model.
//! 4. All of those work on a [`run`], which lends one command the [`state`] and the [`output`].
//!
//! Beside the session, [`reading`] runs the same commands to get expressions from text.

mod apply;
mod attacker;
mod builtin;
mod check;
mod declare;
mod dispatch;
mod elaborate;
mod fault;
mod info;
mod listing;
mod model;
mod monitor;
mod names;
mod one_liner;
mod operand;
mod options;
mod outcome;
mod output;
mod parameters;
mod reading;
mod report;
mod resolve;
mod run;
mod scopes;
mod session;
mod settings;
mod slips;
mod stacks;
mod state;
mod texts;

pub use monitor::Monitor;
pub use outcome::{Outcome, RunError};
pub use session::Session;
pub use settings::Settings;
