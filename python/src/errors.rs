//! Turns failures into the exceptions of `acunh.errors`.

use std::sync::{Mutex, MutexGuard, TryLockError};

use acunh::{DrawError, Error, Stop, expression};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

pub mod exceptions {
    use pyo3::import_exception;

    import_exception!(acunh.errors, Error);
    import_exception!(acunh.errors, BusyError);
    import_exception!(acunh.errors, ParseError);
    import_exception!(acunh.errors, RuleError);
    import_exception!(acunh.errors, SortError);
    import_exception!(acunh.errors, StateError);
    import_exception!(acunh.errors, Stopped);
    import_exception!(acunh.errors, TooLargeError);
    import_exception!(acunh.errors, UnsupportedError);
}

pub fn raise(error: impl Into<expression::Error>) -> PyErr {
    use expression::Error::*;
    let error = error.into();
    let message = error.to_string();
    match error {
        Solver(error) => refusal(error, message),
        Children(..) | Arity(..) | Class(..) => PyTypeError::new_err(message),
        TooLarge => exceptions::TooLargeError::new_err(message),
        Parameter => exceptions::UnsupportedError::new_err(message),
        LateSort(_) => exceptions::StateError::new_err(message),
        Text(_) => exceptions::ParseError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

pub fn undrawn(error: DrawError) -> PyErr {
    let message = error.to_string();
    refusal(error.into(), message)
}

fn refusal(error: Error, message: String) -> PyErr {
    match error {
        Error::Stopped(stop) => stopped(stop),
        Error::IllSorted { .. } | Error::UnrelatedSums(..) => exceptions::SortError::new_err(message),
        Error::RuleLeftSide(_)
        | Error::RuleRightSide(_)
        | Error::NotConfluent { .. }
        | Error::PublicBuildingRule(_)
        | Error::VariableOutsideRule => exceptions::RuleError::new_err(message),
        Error::NoScope | Error::NoModel | Error::NoCore | Error::LateHomomorphismKind => {
            exceptions::StateError::new_err(message)
        }
        Error::PowerTooHigh
        | Error::TooManySorts
        | Error::RulesTooLarge
        | Error::AutomatonTooLarge
        | Error::DerivationTooLarge => exceptions::TooLargeError::new_err(message),
        Error::NotAConjunction { .. }
        | Error::NoVariants { .. }
        | Error::FreeSymbol { .. }
        | Error::Rewritable { .. }
        | Error::NegatedDeducible(_)
        | Error::ListedDeducible { .. }
        | Error::NotAConstant
        | Error::ChoiceInIrreducible => exceptions::UnsupportedError::new_err(message),
        _ => exceptions::Error::new_err(message),
    }
}

pub fn stopped(stop: Stop) -> PyErr {
    exceptions::Stopped::new_err((stop.to_string(), reason(stop)))
}

/// The word that scripts get for `:reason-unknown`.
pub fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "timeout",
        Stop::Memory => "memout",
        Stop::Interrupted => "interrupted",
        Stop::Fault => "internal-error",
        Stop::Z3 => "z3-error",
        _ => "incomplete",
    }
}

/// Never waits: the holder may need the GIL that the caller has, or be the caller itself in a signal handler.
pub fn exclusive<T>(mutex: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    mutex.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => exceptions::BusyError::new_err("another call on this object is running"),
        TryLockError::Poisoned(_) => {
            exceptions::Error::new_err("an internal error left this object unusable")
        }
    })
}
