//! Random protocols: with a planted attack, with one that has been damaged, and small ones with none in mind.

use rand::seq::SliceRandom;

use super::problem::Problem;
use super::shrink::replace;
use super::terms::Generator;
use super::text::{Text, call, word};
use super::theory::{Homomorphism, Values};
use super::value::{Value, multiple, sum};

/// An honest party waits for the inputs, checks the conditions, and sends the outputs.
#[derive(Default)]
struct Step {
    inputs: Vec<Text>,
    conditions: Vec<Text>,
    outputs: Vec<Text>,
    /// The unknowns that the inputs bring in.
    unknowns: Vec<String>,
}

/// The attack so far.
#[derive(Default)]
struct Run {
    values: Values,
    known: Vec<Value>,
}

impl Generator {
    /// The steps in their order, or in any order in which each unknown is received before it is sent on.
    /// The first step is what the attacker starts with, and the last one is its goal.
    fn problem(&mut self, steps: &[Step], values: &mut Values) -> Problem {
        let (last, mut assertions) = (steps.len() - 1, Vec::new());
        let is_free = (3..=5).contains(&steps.len()) && self.one_in(3);
        let middle = if is_free { 1..last } else { 0..0 };
        let (runs, before) = (|i| word(&format!("runs{i}")), |i, j| word(&format!("before{i}{j}")));
        for (i, j) in middle.clone().flat_map(|i| middle.clone().map(move |j| (i, j))) {
            let name = if i == j { runs(i) } else { before(i, j) };
            values
                .insert(name.head().to_owned(), if i <= j { Value::name("true") } else { Value::default() });
            self.theory.declare(call("declare-var", [name, word("Bool")]));
            let sent = || steps[j].outputs.iter().chain(&steps[j].inputs).chain(&steps[j].conditions);
            if i != j {
                assertions
                    .push(call("=>", [before(i, j), call("and", [runs(i), call("not", [before(j, i)])])]));
                let chain = |k| call("=>", [call("and", [before(i, j), before(j, k)]), before(i, k)]);
                assertions.extend(middle.clone().filter(|&k| k != i && k != j).map(chain));
                let depends = steps[i].unknowns.iter().any(|name| sent().any(|it| it.mentions(name)));
                assertions.extend(depends.then(|| call("=>", [runs(j), before(i, j)])));
            }
        }
        for (j, step) in steps.iter().enumerate() {
            let mut known = Vec::new();
            for i in (0..last).filter(|&i| i < j || (i != j && middle.contains(&i) && middle.contains(&j))) {
                let guard = middle.contains(&i).then(|| if j == last { runs(i) } else { before(i, j) });
                let guarded = |it: &Text| {
                    guard.clone().map_or(it.clone(), |guard| call("ite", [guard, it.clone(), word("0")]))
                };
                known.extend(steps[i].outputs.iter().map(guarded));
            }
            let inputs =
                step.inputs.iter().map(|it| call("deducible", [it].into_iter().chain(&known).cloned()));
            for formula in inputs.chain(step.conditions.iter().cloned()) {
                assertions.push(if middle.contains(&j) { call("=>", [runs(j), formula]) } else { formula });
            }
        }
        if self.one_in(5) && !assertions.is_empty() {
            let mut options = [assertions.pop().unwrap(), call("and", [self.condition(), self.condition()])];
            options.shuffle(&mut self.random);
            assertions.push(call("or", options));
        }
        Problem { theory: self.theory.clone(), assertions }
    }

    fn unknown(&mut self, sort: &str, step: &mut Step) -> Text {
        let unknown = self.declare("declare-var", "x", sort);
        step.unknowns.push(unknown.head().to_owned());
        unknown
    }

    /// A term of the sort with new unknowns, which a party could read off the message.
    fn pattern(&mut self, message: &Value, sort: &str, step: &mut Step, run: &mut Run) -> Text {
        let is_readable = |name: &str| ["E", "D"].contains(&name) || !self.theory.heads_a_rule(name);
        let readable = Vec::from_iter(
            message.0.iter().filter(|it| !it.0.arguments.is_empty() && is_readable(&it.0.name)),
        );
        if sort == "Term" && !readable.is_empty() && !self.one_in(3) {
            let (atom, &factor) = self.pick(&readable);
            let sorts = self.theory.symbols[&atom.name].arguments.clone();
            let mut arguments = Vec::new();
            for (argument, sort) in atom.arguments.iter().zip(&sorts) {
                arguments.push(if self.one_in(3) {
                    argument.text()
                } else {
                    self.pattern(argument, sort, step, run)
                });
            }
            let rest = Value::of(atom).times(factor).plus(message);
            return sum([multiple(factor, &call(&atom.name, arguments)), rest.text()]);
        }
        let (mut factor, mut mask) = (1, Value::default());
        if sort == "Term" {
            let term = self.term("Term", 1);
            (factor, mask) =
                (self.factor(), if self.one_in(3) { self.value(&term, &run.values) } else { mask });
        }
        let value = mask.plus(message).over(factor);
        let mut sorts = self.sorts();
        sorts.retain(|it| self.theory.has_sort(&value, it) && self.theory.is_below(it, sort));
        sorts.retain(|it| it != "Term");
        sorts.push(sort.to_owned());
        let own = self.pick(&sorts);
        let unknown = self.unknown(&own, step);
        let rest = value.times(factor).plus(message);
        run.values.insert(unknown.head().to_owned(), value);
        sum([multiple(factor, &unknown), rest.text()])
    }

    /// A term that has the value in the run, and would have another if the attacker had chosen otherwise.
    fn disguise(&mut self, value: &Value, run: &Run) -> Text {
        if self.scope.is_empty() {
            return value.text();
        }
        let unknown = word(&self.pick(&self.scope.clone()));
        let term = if self.one_in(3) { self.term("Term", 2) } else { multiple(self.factor(), &unknown) };
        sum([self.value(&term, &run.values).plus(value).text(), term])
    }

    /// Outputs that give the secret away in the run.
    fn hide(&mut self, secret: Text, run: &Run) -> Vec<Text> {
        let rules = Vec::from_iter(
            self.theory.rules.iter().filter(|it| self.theory.is_public(it.left.head())).cloned(),
        );
        match self.below(6) {
            0..=2 if !rules.is_empty() => {
                let rule = self.pick(&rules);
                let (is_a_variable, mut result) =
                    (rule.variables.contains_key(rule.right.head()), rule.right.clone());
                let mut outputs = rule.left.arguments().to_vec();
                for (variable, sort) in &rule.variables {
                    let term = self.term(sort, 1);
                    result = replace(&result, &word(variable), &term);
                    for output in &mut outputs {
                        let instance = match () {
                            _ if sort != "Term" => term.clone(),
                            _ if variable == rule.right.head() => secret.clone(),
                            _ if self.one_in(2) => self.value(&term, &run.values).text(),
                            _ => self.disguise(&self.value(&term, &run.values), run),
                        };
                        *output = replace(output, &word(variable), &instance);
                    }
                }
                // The attacker composes the top of some arguments itself.
                for _ in 0..2 {
                    let output = outputs.swap_remove(self.below(outputs.len()));
                    let splits = self.theory.is_public(output.head()) && self.one_in(2);
                    outputs.extend(if splits { output.arguments().to_vec() } else { vec![output] });
                }
                outputs.extend((!is_a_variable).then(|| sum([secret, result])));
                outputs
            }
            0 | 3 => {
                let key = self.derive(&run.known, 2);
                let factor =
                    if self.theory.homomorphism == Homomorphism::Divisible { self.factor() } else { 1 };
                vec![sum([multiple(factor, &secret), self.disguise(&key, run)])]
            }
            _ => {
                let term = self.term("Term", 1);
                let value = self.value(&term, &run.values);
                let mut pads = [value.text(), self.disguise(&value, run)].map(|it| call("P", [it]));
                pads.shuffle(&mut self.random);
                let [pad, twin] = pads;
                vec![sum([secret, pad]), twin]
            }
        }
    }

    /// A well-formed problem with its solution.
    pub fn planted(&mut self, most_steps: usize) -> (Problem, Values) {
        let (mut run, mut steps, mut secrets) = (Run::default(), Vec::new(), Vec::new());
        for number in 0..=1 + self.below(most_steps) {
            let mut step = Step::default();
            if number == 0 {
                step.outputs.extend([word("a"), self.term("Term", 2)]);
            } else {
                let message = self.derive(&run.known, 2);
                let pattern = self.pattern(&message, "Term", &mut step, &mut run);
                if self.one_in(4) {
                    let whole = self.unknown("Term", &mut step);
                    run.values.insert(whole.head().to_owned(), message);
                    step.conditions.push(call("=", [whole.clone(), pattern]));
                    step.inputs.push(whole);
                } else {
                    step.inputs.push(pattern);
                }
                self.scope.extend(step.unknowns.iter().cloned());
                let conditions = Vec::from_iter((0..self.below(4)).map(|_| self.condition()));
                step.conditions
                    .extend(conditions.into_iter().filter(|it| self.theory.holds(it, &run.values)));
                let secret = self.declare("declare-free", "secret", "Term");
                step.outputs = self.hide(secret.clone(), &run);
                secrets.push(secret);
                let noise = self.term("Term", 2);
                step.outputs.extend(self.one_in(2).then_some(noise));
            }
            if self.one_in(5) {
                let (condition, output) = (self.condition(), step.outputs.remove(0));
                let mut branches = [output, self.term("Term", 1)];
                branches.rotate_left(usize::from(!self.theory.holds(&condition, &run.values)));
                step.outputs.push(call("ite", [condition].into_iter().chain(branches)));
            }
            run.known.extend(step.outputs.iter().map(|it| self.value(it, &run.values)));
            steps.push(step);
        }
        // A rule with sorts may have had no room for its secret.
        let is_out = |it: &Text| {
            let known = run.known.iter().map(Value::text);
            self.theory.holds(&call("deducible", [it.clone()].into_iter().chain(known)), &run.values)
        };
        secrets.retain(is_out);
        let made = self.derive(&run.known, 2);
        secrets.push(self.disguise(&made, &run));
        steps.push(Step { inputs: secrets, ..Step::default() });
        (self.problem(&steps, &mut run.values), run.values)
    }

    /// A planted solution with many demands on it. If it `is_careless`, nobody need receive the unknowns.
    pub fn cramped(&mut self, is_careless: bool) -> (Problem, Values) {
        let (mut run, mut steps) = (Run::default(), Vec::new());
        for number in 0..3 + self.below(2) {
            let mut step = Step::default();
            if number > 0 && (self.scope.len() < 2 || self.one_in(3)) {
                let stranger = self.term("Term", 2);
                let message =
                    if is_careless { self.value(&stranger, &run.values) } else { self.derive(&run.known, 3) };
                let pattern = self.pattern(&message, "Term", &mut step, &mut run);
                step.inputs.extend((!is_careless).then_some(pattern));
                self.scope.extend(step.unknowns.iter().cloned());
            }
            for _ in 0..if number > 0 { 1 + self.below(2) } else { 0 } {
                // The shorter a target is, the fewer other ways there are to make it.
                let made = Vec::from_iter((0..4).map(|_| self.derive(&run.known, 3)));
                let made = made
                    .into_iter()
                    .filter(|it| !it.is_zero())
                    .min_by_key(|it| it.0.len())
                    .unwrap_or_default();
                step.inputs.push(if self.one_in(2) { made.text() } else { self.disguise(&made, &run) });
                let conditions = Vec::from_iter((0..2).map(|_| self.condition()));
                step.conditions
                    .extend(conditions.into_iter().filter(|it| self.theory.holds(it, &run.values)));
            }
            for _ in 0..=self.below(3) {
                let echo = self.scope.last().map_or(word("a"), |it| word(it));
                let terms = [echo, self.term("Term", 1), self.term("Term", 2)];
                let kept = Vec::from_iter(terms.into_iter().filter(|_| !self.one_in(3)));
                step.outputs.push(sum(kept.iter().map(|it| multiple(self.factor(), it))));
            }
            run.known.extend(step.outputs.iter().map(|it| self.value(it, &run.values)));
            steps.push(step);
        }
        (self.problem(&steps, &mut run.values), run.values)
    }

    /// A planted attack after a change that may or may not stop it.
    pub fn damaged(&mut self) -> Problem {
        let (mut problem, values) = self.planted(2);
        for _ in 0..=self.below(2) {
            let deductions =
                problem.assertions.iter().flat_map(Text::parts).filter(|it| it.head() == "deducible");
            let is_term = |it: &&Text| {
                ["+", "h"].contains(&it.head())
                    || self
                        .theory
                        .symbols
                        .get(it.head())
                        .is_some_and(|it| it.sort == "Term" && !it.arguments.is_empty())
            };
            let mut terms = Vec::from_iter(deductions.flat_map(Text::parts).filter(is_term).cloned());
            terms.push(call("P", [word("a")]));
            let (old, scope) = (self.pick(&terms), std::mem::take(&mut self.scope));
            self.earlier.clear();
            let new = if self.one_in(2) {
                multiple(self.factor(), &old)
            } else {
                sum([old.clone(), self.term("Term", 0)])
            };
            self.scope = scope;
            let changed = problem.with(problem.assertions.iter().map(|it| replace(it, &old, &new)).collect());
            // A sum of any terms may not stand where a block does.
            let keeps_its_sorts = self.sorts().iter().all(|sort| sort != "Block");
            if keeps_its_sorts && !self.one_in(3) {
                problem = changed;
            } else if !self.scope.is_empty() {
                let name = self.pick(&self.scope.clone());
                problem.assertions.push(call("distinct", [word(&name), values[&name].text()]));
            }
        }
        problem
    }

    /// One or two inputs, and short terms. If it `is_careless`, an unknown may be sent that nobody has received.
    pub fn small(&mut self, is_careless: bool) -> Problem {
        let mut steps = vec![Step {
            outputs: (0..self.below(4)).map(|_| self.term("Term", 2)).collect(),
            ..Step::default()
        }];
        for _ in 0..=self.below(2) {
            let (mut step, sort) = (Step::default(), self.pick(&self.sorts()));
            let (unknown, other) = (self.unknown(&sort, &mut step), self.term("Term", 1));
            let mut input = unknown.clone();
            for _ in 0..self.below(3) {
                let is_fit = |name: &str| is_careless || name == "E" || !self.theory.heads_a_rule(name);
                let fit = self
                    .theory
                    .symbols
                    .iter()
                    .filter(|it| is_fit(it.0) && it.1.arguments.first().is_some_and(|it| it == "Term"));
                let (name, arity) =
                    self.pick(&Vec::from_iter(fit.map(|it| (it.0.clone(), it.1.arguments.len()))));
                input = match self.below(3) {
                    0 => multiple(self.factor(), &input),
                    1 => sum([input, other.clone()]),
                    _ => {
                        let mut arguments = [input, other.clone()];
                        arguments[..arity].shuffle(&mut self.random);
                        call(&name, arguments.into_iter().take(arity))
                    }
                };
            }
            self.scope.push(unknown.head().to_owned());
            if is_careless {
                let early = self.term("Term", 2);
                steps.last_mut().unwrap().outputs.extend(self.one_in(2).then_some(early));
            }
            step.inputs.extend((!is_careless || self.one_in(2)).then_some(input));
            step.conditions.extend((0..self.below(3) / 2).map(|_| self.condition()));
            let echo = sum([multiple(self.factor(), &unknown), self.term("Term", 1)]);
            step.outputs.extend(self.one_in(2).then_some(echo));
            step.outputs.extend((0..=self.below(2)).map(|_| self.term("Term", 2)));
            steps.push(step);
        }
        let depth = self.below(3);
        let conditions = (0..self.below(2)).map(|_| self.condition()).collect();
        steps.push(Step { inputs: vec![self.term("Term", depth)], conditions, ..Step::default() });
        self.problem(&steps, &mut Values::new())
    }

    /// A few terms that Booleans switch on and off in several knowledges, with implications among all these.
    pub fn switched(&mut self) -> Problem {
        let mut guards =
            Vec::from_iter((0..2 + self.below(3)).map(|_| self.declare("declare-var", "p", "Bool")));
        let mut assertions = Vec::new();
        if self.one_in(2) {
            let unknown = self.declare("declare-var", "x", "Term");
            self.scope.push(unknown.head().to_owned());
            assertions.push(call("deducible", [unknown]));
        }
        let negations = Vec::from_iter(guards.iter().take(self.below(3)).map(|it| call("not", [it.clone()])));
        guards.extend(negations);
        let terms = Vec::from_iter((0..3 + self.below(3)).map(|_| self.term("Term", 1)));
        let outputs = Vec::from_iter(terms.iter().map(|it| (self.pick(&guards), it.clone())));
        for _ in 0..2 + self.below(4) {
            let mut arguments = vec![sum((0..=self.below(3) / 2).map(|_| self.pick(&terms)))];
            for (guard, term) in outputs.clone() {
                arguments.extend(match self.below(12) {
                    0 => Some(term),
                    1 => Some(call("ite", [self.pick(&guards), term, self.pick(&terms)])),
                    2 => Some(call("ite", [self.pick(&guards), term, word("0")])),
                    3..=8 => Some(call("ite", [guard, term, word("0")])),
                    _ => None,
                });
            }
            let formula = call("deducible", arguments);
            assertions.push(match (self.below(6), assertions.last().cloned()) {
                (0 | 1, _) => formula,
                (2, Some(other)) => call("or", [formula, other]),
                _ => call("=>", [self.pick(&guards), formula]),
            });
        }
        assertions.extend((0..self.below(3)).map(|_| call("=>", [self.pick(&guards), self.pick(&guards)])));
        Problem { theory: self.theory.clone(), assertions }
    }

    /// One of the kinds whose verdict is not known.
    pub fn any(&mut self) -> Problem {
        match self.below(5) {
            0 => self.damaged(),
            2 => self.switched(),
            kind => self.small(kind == 1),
        }
    }
}
