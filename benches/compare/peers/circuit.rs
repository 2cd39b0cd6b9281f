//! AND and XOR gates as clauses, by Tseitin's encoding. Constants are folded and equal gates are shared.

use std::collections::HashMap;

/// A literal as DIMACS writes it, so that `-` negates it.
pub type Bit = i32;

pub const TRUE: Bit = 1;
pub const FALSE: Bit = -TRUE;

pub struct Circuit {
    variables: Bit,
    clauses: Vec<Vec<Bit>>,
    and_gates: HashMap<Vec<Bit>, Bit>,
    xor_gates: HashMap<[Bit; 2], Bit>,
}

impl Circuit {
    pub fn new() -> Circuit {
        Circuit {
            variables: TRUE,
            clauses: vec![vec![TRUE]],
            and_gates: HashMap::new(),
            xor_gates: HashMap::new(),
        }
    }

    pub fn variable(&mut self) -> Bit {
        self.variables += 1;
        self.variables
    }

    pub fn require(&mut self, bit: Bit) {
        self.clauses.push(vec![bit]);
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Bit>) -> Bit {
        let mut inputs: Vec<Bit> = inputs.into_iter().filter(|&bit| bit != TRUE).collect();
        inputs.sort_unstable_by_key(|&bit| (bit.abs(), bit));
        inputs.dedup();
        match inputs[..] {
            [] => return TRUE,
            [only] => return only,
            [FALSE, ..] => return FALSE,
            _ if inputs.windows(2).any(|pair| pair[0] == -pair[1]) => return FALSE,
            _ => {}
        }
        if let Some(&gate) = self.and_gates.get(&inputs) {
            return gate;
        }
        let gate = self.variable();
        self.clauses.extend(inputs.iter().map(|&input| vec![-gate, input]));
        self.clauses.push(inputs.iter().map(|input| -input).chain([gate]).collect());
        self.and_gates.insert(inputs, gate);
        gate
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Bit>) -> Bit {
        -self.and(inputs.into_iter().map(|input| -input))
    }

    pub fn xor(&mut self, left: Bit, right: Bit) -> Bit {
        // A negated input negates the output, so one gate serves all four pairs of signs.
        let (low, high) = (left.abs().min(right.abs()), left.abs().max(right.abs()));
        let output = match self.xor_gates.get(&[low, high]) {
            Some(&gate) => gate,
            None if low == high => FALSE,
            None if low == TRUE => -high,
            None => {
                let gate = self.variable();
                let clauses =
                    [[low, high, -gate], [low, -high, gate], [-low, high, gate], [-low, -high, -gate]];
                self.clauses.extend(clauses.map(Vec::from));
                self.xor_gates.insert([low, high], gate);
                gate
            }
        };
        output * left.signum() * right.signum()
    }

    pub fn dimacs(&self) -> String {
        let mut text = format!("p cnf {} {}\n", self.variables, self.clauses.len());
        for clause in &self.clauses {
            text.extend(clause.iter().map(|bit| format!("{bit} ")));
            text += "0\n";
        }
        text
    }
}
