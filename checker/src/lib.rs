//! Checks the certificates with which `acunh` backs an `unsat`. It uses nothing but Rust's standard library.
//!
//! A certificate is a list of *nogoods*: sets of literals that cannot all hold. Each follows by one rule, and the last
//! is empty. `docs/certificates.md` has the format. To see why a passed certificate is right, read in this order:
//!
//! 1. `sexp` and `script` read the script, up to the check that the certificate is about.
//! 2. `store` has the terms and literals, and says what each means. `lower` puts the assertions there.
//! 3. `certificate` reads the lines, and hands each nogood to one of the `rules`.
//!
//! ```
//! let script = "(assert false) (check-sat)";
//! let certificate = "(certificate :version 1 :check 1 (p0 and) (n0 assertion (p0) ()) (n1 propagation () () n0))";
//! assert_eq!(acunh_check::check(script.as_bytes(), certificate.as_bytes()), Ok(vec![1]));
//! ```

mod certificate;
mod confluence;
mod fuel;
mod lower;
mod poly;
mod rules;
mod script;
mod sexp;
mod signature;
mod store;

use std::fmt;

/// The most bytes that a script or a file of certificates may have.
pub const MAX_INPUT: usize = 1 << 28;

/// Enough for the deepest recursion that [`sexp::MAX_DEPTH`] allows.
const STACK: usize = 1 << 28;

/// Why a file of certificates was not accepted. It names the line and the step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(String);

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

type Result<T> = std::result::Result<T, String>;

fn require(condition: bool, otherwise: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// The numbers of the script's checks that the certificates refute. The first check is number 1.
///
/// It fails unless there is a certificate, and each one refutes its check.
pub fn check(script: &[u8], certificates: &[u8]) -> std::result::Result<Vec<usize>, Refusal> {
    let run = || {
        require(script.len().max(certificates.len()) <= MAX_INPUT, "an input has more than 256 MiB")?;
        fuel::fill(script.len() + certificates.len());
        certificate::check_all(&sexp::decode(script), &sexp::decode(certificates))
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, run);
        let thread = thread.map_err(|error| format!("no thread could be started: {error}"))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
    .map_err(Refusal)
}
