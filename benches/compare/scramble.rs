//! Puts a problem in a random order, so that the solver gains nothing from how it was generated.

use rand::seq::SliceRandom;

use crate::Random;
use crate::script::{Command, Expr, Operator, Script};

/// The text of the script with its declarations, its assertions and its operands shuffled.
pub fn scrambled(script: &Script, random: &mut Random) -> String {
    let (mut declarations, mut definitions, mut assertions) = (Vec::new(), Vec::new(), Vec::new());
    for mut command in script.0.iter().cloned() {
        if let Command::Define(_, body) | Command::Assert(body) = &mut command {
            shuffle_operands(body, random);
        }
        match command {
            Command::Declare(_) => declarations.push(command),
            Command::Define(..) => definitions.push(command),
            Command::Assert(_) => assertions.push(command),
        }
    }
    // The definitions keep their order, because each may use those before it.
    declarations.shuffle(random);
    assertions.shuffle(random);
    Script([declarations, definitions, assertions].into_iter().flatten().collect()).to_string()
}

fn shuffle_operands(expr: &mut Expr, random: &mut Random) {
    let Expr::Apply(operator, operands) = expr else { return };
    operands.iter_mut().for_each(|operand| shuffle_operands(operand, random));
    match operator {
        Operator::Sum | Operator::Equal | Operator::Distinct | Operator::And | Operator::Or => {
            operands.shuffle(random)
        }
        Operator::InSpan => operands[1..].shuffle(random),
        _ => {}
    }
}
