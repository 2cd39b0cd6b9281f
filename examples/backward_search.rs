//! Embeds the solver in a small backward search for an attack on a protocol.
//!
//! A device keeps values sealed. It will refresh a sealed value, and it will open one that has
//! the form that it gives to public values. The search starts from the secret and asks, step by
//! step, which message would have given the one it wants. As in Maude-NPA, a wanted message must
//! stay irreducible, which is what keeps the search from guessing every way to cancel.
//!
//! Run it with `cargo run --example backward_search`.

use acunh::{Error, Function, Modulo, Solver, Term, Verdict};

const MOST_STEPS: usize = 5;

/// What the attacker can do: send a message, if any, and get one back.
struct Step {
    name: &'static str,
    sends: Option<Term>,
    gets: Term,
}

struct Device {
    seal: Function,
    secret: Term,
    pad: Term,
    /// Whether refreshing hashes a value, where the flawed device uses the linear checksum h.
    hash: Option<Function>,
}

impl Device {
    /// Each step over the unknown `value`.
    fn steps(&self, value: Term, solver: &mut Solver) -> Result<[Step; 3], Error> {
        let checksum = solver.h(value)?;
        let digest = self.hash.map_or(Ok(checksum), |hash| solver.apply(hash, &[value]))?;
        let (refreshed, public) = (solver.sum(&[digest, self.pad])?, solver.sum(&[checksum, self.pad])?);
        let mut sealed = |term| solver.apply(self.seal, &[term]);
        Ok([
            Step { name: "overhear", sends: None, gets: sealed(self.secret)? },
            Step { name: "refresh", sends: Some(sealed(value)?), gets: sealed(refreshed)? },
            Step { name: "open", sends: Some(sealed(public)?), gets: value },
        ])
    }

    /// The lines of an attack that gets `wanted` in at most `depth` steps. `later` are the steps after them.
    fn search(
        &self,
        wanted: Term,
        depth: usize,
        later: &[(&str, Term)],
        solver: &mut Solver,
    ) -> Result<Option<Vec<String>>, Error> {
        let value = solver.unknown("value");
        for step in self.steps(value, solver)? {
            solver.push();
            let gives_it = solver.asym_equal(step.gets, wanted)?;
            solver.assert(gives_it)?;
            let steps = [&[(step.name, step.gets)], later].concat();
            let attack = match (solver.check(), step.sends) {
                (Verdict::Unknown(stop), _) => return Err(stop.into()),
                (Verdict::Sat, None) => Some(describe(&steps, solver)?),
                (Verdict::Sat, Some(message)) if depth > 1 => {
                    self.search(message, depth - 1, &steps, solver)?
                }
                _ => None,
            };
            solver.pop()?;
            if attack.is_some() {
                return Ok(attack);
            }
        }
        Ok(None)
    }
}

fn describe(steps: &[(&str, Term)], solver: &mut Solver) -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    for &(name, message) in steps {
        lines.push(format!("{name}: {}", solver.value(message)?.pretty()));
    }
    lines.push(format!("({} most general unifier)", solver.unifiers(Modulo::ACUNh)?.count()));
    Ok(lines)
}

fn attack(is_mended: bool) -> Result<Option<Vec<String>>, Error> {
    let solver = &mut Solver::new();
    let device = Device {
        seal: solver.function("seal", 1),
        secret: solver.constant("secret"),
        pad: solver.constant("pad"),
        hash: is_mended.then(|| solver.function("hash", 1)),
    };
    let mut attempts = (1..=MOST_STEPS).map(|depth| device.search(device.secret, depth, &[], solver));
    attempts.find_map(Result::transpose).transpose()
}

fn main() -> Result<(), Error> {
    for (title, is_mended) in [("With a checksum", false), ("With a hash", true)] {
        match attack(is_mended)? {
            Some(lines) => println!("{title}, the secret leaks:\n  {}", lines.join("\n  ")),
            None => println!("{title}, no attack has {MOST_STEPS} steps or fewer."),
        }
    }
    Ok(())
}

#[test]
fn only_the_flawed_device_leaks() {
    let lines = [
        "overhear: seal(secret)",
        "refresh: seal(h(secret) + pad)",
        "open: secret",
        "(1 most general unifier)",
    ];
    assert_eq!(attack(false).unwrap().unwrap(), lines);
    assert_eq!(attack(true), Ok(None));
}
