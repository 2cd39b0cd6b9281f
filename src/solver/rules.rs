//! Declares rewrite rules, and refuses those that the search cannot decide.

use hashbrown::HashSet;

use super::engine::Engine;
use super::error::{Error, MAX_RULE_SIZE, MAX_RULES};
use super::export::{Numbering, export};
use super::graph::{Graph, Ids, Op};
use super::handle::{Id, Term};
use super::state::Solver;
use crate::limits::{Limited, Meter};
use crate::term::Quoted;

/// What one check of confluence may cost.
const EFFORT: u64 = 200_000_000;

/// # Rules
impl Solver {
    /// Makes every instance of `left` equal to that of `right`, until the present scope is popped.
    ///
    /// - `left` is an application, made of symbols that are not commutative, constants and
    ///   [variables](Solver::variable). Its head is in no assertion yet.
    /// - `right` is a proper subterm of `left`, or any term over the variables of `left` in which no symbol heads
    ///   a rule. No later rule may then be headed by one of its symbols. Its sort is at or below that of `left`.
    /// - The rules so far are confluent.
    /// - If a public symbol heads it, and `right` has a variable and is no subterm of `left`, then no assertion holds
    ///   a [`deducible`](Solver::deducible).
    ///
    /// Like an assertion, a rule ends the model or the core of the last check.
    ///
    /// ```
    /// use acunh::{Solver, Sort, Verdict};
    ///
    /// let mut solver = Solver::new();
    /// let (enc, dec) = (solver.function("enc", 2), solver.function("dec", 2));
    /// let (k, m) = (solver.variable("k", Sort::TERM)?, solver.variable("m", Sort::TERM)?);
    /// let sealed = solver.apply(enc, &[k, m])?;
    /// let opened = solver.apply(dec, &[k, sealed])?;
    /// solver.rule(opened, m)?;
    ///
    /// let (key, secret, x) = (solver.constant("key"), solver.constant("secret"), solver.unknown("x"));
    /// let plain = solver.apply(dec, &[key, x])?;
    /// let leaks = solver.equal(plain, secret)?;
    /// assert_eq!(solver.check_assuming(&[leaks])?, Verdict::Sat);
    /// assert_eq!(solver.value(x)?.to_string(), "(enc key secret)");
    /// # Ok::<(), acunh::Error>(())
    /// ```
    pub fn rule(&mut self, left: Term, right: Term) -> Result<(), Error> {
        let (graph, count) = (&self.graph, self.graph.signature.rules.len());
        let (left, right) = (graph.find(left.0)?, graph.find(right.0)?);
        if count == MAX_RULES || [left, right].iter().any(|&side| subterms(graph, side).len() > MAX_RULE_SIZE)
        {
            return Err(Error::RulesTooLarge);
        }
        if let Some(flaw) = self.flaw_on_the_left(left) {
            return Err(Error::RuleLeftSide(flaw.into()));
        }
        if let Some(flaw) = flaw_on_the_right(graph, left, right) {
            return Err(Error::RuleRightSide(flaw.into()));
        }
        let arms_the_attacker = graph.signature.rank(graph[left].arguments[0]).is_public
            && graph[right].has_variable
            && !is_subterm(graph, right, left);
        if arms_the_attacker && self.first_deduction().is_some() {
            return Err(graph.public_building_rule(left));
        }
        let rule = self.graph.make(Op::Rule, Ids::from_slice(&[left, right]))?;
        if self.graph.signature.rules.contains(&rule) {
            return Ok(());
        }
        self.graph.signature.rules.push(rule);
        if arms_the_attacker {
            self.graph.signature.public_building_rule.get_or_insert(rule);
        }
        self.extend_signature(rule, count)
    }

    /// Keeps the graph's last node, a sort or a rule, if no overlap with a rule from the number `first` on
    /// breaks confluence.
    pub(super) fn extend_signature(&mut self, last: Id, first: usize) -> Result<(), Error> {
        if first < self.graph.signature.rules.len() {
            let mut engine = Engine::new(&self.graph);
            let found = Meter::budgeted(&mut engine, EFFORT, |engine| peak(&self.graph, first, engine));
            if let Some(error) = found
                .map(|it| it.unwrap_or(Some(Error::RulesTooLarge)))
                .unwrap_or_else(|stop| Some(stop.into()))
            {
                self.graph.truncate(last.0 as usize);
                return Err(error);
            }
        }
        self.graph.signature.version += 1;
        self.forget_answer();
        Ok(())
    }

    fn flaw_on_the_left(&self, left: Id) -> Option<String> {
        let graph = &self.graph;
        if graph[left].op != Op::Apply {
            return Some("must be an application of a free symbol".to_owned());
        }
        for id in graph.below(left, |_| true) {
            let what = match graph[id].op {
                Op::Function(_) if graph.signature.rank(id).commutes => {
                    format!("the commutative symbol {}", name(graph, id))
                }
                Op::Apply | Op::Function(_) | Op::Constant | Op::Variable => continue,
                Op::Unknown => format!("the unknown {}", name(graph, id)),
                Op::Sum if graph[id].arguments.is_empty() => "0".to_owned(),
                Op::Sum => "a sum".to_owned(),
                Op::Power(_) => "the homomorphism".to_owned(),
                _ => "an ite".to_owned(),
            };
            return Some(format!(
                "holds {what}; it may hold only free symbols that are not commutative, constants and its variables"
            ));
        }
        let head = graph[left].arguments[0];
        let mut earlier = graph.signature.rules.iter().map(|&rule| &graph[rule].arguments);
        if earlier.any(|sides| !is_subterm(graph, sides[1], sides[0]) && mentions(graph, [sides[1]], head)) {
            return Some(format!(
                "has the head {}, which is in the right side that an earlier rule builds",
                name(graph, head)
            ));
        }
        mentions(graph, self.assertions.iter().map(|assertion| assertion.formula), head).then(|| {
            format!(
                "has the head {}, which an assertion uses already; declare the rule first",
                name(graph, head)
            )
        })
    }
}

fn flaw_on_the_right(graph: &Graph, left: Id, right: Id) -> Option<String> {
    let lefts = graph.signature.rules.iter().map(|&rule| graph[rule].arguments[0]).chain([left]);
    let heads: HashSet<Id> = lefts.map(|left| graph[left].arguments[0]).collect();
    let on_the_left = subterms(graph, left);
    let built = if is_subterm(graph, right, left) { Vec::new() } else { graph.below(right, |_| true) };
    for id in built {
        let what = match graph[id].op {
            Op::Function(_) if heads.contains(&id) => {
                let head = name(graph, id);
                return Some(format!(
                    "holds {head}, which heads a rule; only a proper subterm of the left side may do that"
                ));
            }
            Op::Apply | Op::Function(_) | Op::Constant | Op::Sum | Op::Power(_) => continue,
            Op::Variable if on_the_left.binary_search(&id).is_ok() => continue,
            Op::Variable => {
                return Some(format!("holds the variable {}, which the left side lacks", name(graph, id)));
            }
            Op::Unknown => format!("the unknown {}", name(graph, id)),
            _ => "an ite".to_owned(),
        };
        return Some(format!(
            "holds {what}; it may hold only symbols, constants, sums, the homomorphism and the left side's variables"
        ));
    }
    match graph.require_sort(right, graph[left].sort, 0) {
        Err(Error::IllSorted { expected, found, .. }) => {
            Some(format!("has the sort {found}, which is not at or below the left one's, {expected}"))
        }
        _ => None,
    }
}

/// The error for a term with two normal forms.
fn peak(graph: &Graph, first: usize, engine: &mut Engine) -> Limited<Option<Error>> {
    let Engine { lowering, context, .. } = engine;
    lowering.load_rules(graph, context)?;
    let Some(peak) = context.pool.unjoinable_peak(first, &mut context.meter)? else { return Ok(None) };
    let (sums, mut numbering) =
        ([peak.term, peak.normal_forms[0], peak.normal_forms[1]], Numbering::default());
    numbering.extend(&sums, graph, lowering, context)?;
    let values = export(&sums, &numbering, graph, lowering, context)?;
    let normal_forms = Box::new([values[1].to_string(), values[2].to_string()]);
    Ok(Some(Error::NotConfluent { term: values[0].to_string().into(), normal_forms }))
}

fn subterms(graph: &Graph, term: Id) -> Vec<Id> {
    graph.below(term, |node| !matches!(node.op, Op::Function(_)))
}

fn is_subterm(graph: &Graph, part: Id, whole: Id) -> bool {
    part != whole && subterms(graph, whole).binary_search(&part).is_ok()
}

fn mentions(graph: &Graph, roots: impl IntoIterator<Item = Id>, symbol: Id) -> bool {
    let (mut pending, mut seen) = (Vec::from_iter(roots), HashSet::new());
    while let Some(id) = pending.pop() {
        pending.extend(graph[id].arguments.iter().filter(|&&part| part >= symbol && seen.insert(part)));
    }
    seen.contains(&symbol)
}

fn name(graph: &Graph, id: Id) -> Quoted<'_> {
    Quoted(graph.name(id))
}
