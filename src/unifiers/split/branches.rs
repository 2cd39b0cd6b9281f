//! The children of a case for each kind of split, with their guards.

use super::{Branch, CaseSplitter, Decided};
use crate::limits::Limited;
use crate::term::{Atom, Node, Prop, Test};
use crate::theory::{Context, Edge};
use crate::unifiers::case::Case;

impl CaseSplitter {
    /// Splits on the disjunction or span with the fewest options, after dropping those that hold already.
    pub(super) fn on_choice(&self, case: &mut Case, context: &mut Context) -> Limited<Decided> {
        let Context { pool, meter, .. } = context;
        let (mut open, mut narrowest) = (Vec::new(), None::<(Prop, Vec<Prop>)>);
        for &choice in &case.choices {
            let mut options = match pool.split_span(choice, meter)? {
                Some(options) => options.into(),
                None => pool.options(choice).unwrap_or_default(),
            };
            meter.charge(options.len() * (4 + (case.literals.len() + case.booleans.len()) / 8))?;
            let is_assumed =
                |it: Prop| it == Prop::TRUE || case.literals.contains(&it) || case.booleans.contains(&it);
            if !options.iter().any(|&option| is_assumed(option)) {
                options.retain(|&option| !is_assumed(!option));
                open.push(choice);
                narrowest = narrowest.filter(|it| it.1.len() <= options.len()).or(Some((choice, options)));
            }
        }
        case.choices = open;
        let Some((choice, mut options)) = narrowest else { return Ok(None) };
        case.choices.retain(|&other| other != choice);
        // The options that bind nothing go first, as they are the more general.
        options.sort_by_key(|&option| (!matches!(pool[option], Node::Boolean(_)), option.is_positive()));
        self.branches(options, context).map(Some)
    }

    /// The application stays as it is, or one of the rules rewrites it.
    pub(super) fn on_rewrite(
        &self,
        case: &mut Case,
        place: usize,
        context: &mut Context,
    ) -> Limited<Vec<Branch>> {
        let (reduct, definition) = case.open_rewrites.remove(place);
        let keeps_redex = self.block.keeps_redex(reduct, context)?;
        let (stays, rules) = context.pool.rewrites(reduct, definition);
        let rewritten = rules.into_iter().map(|option| Branch {
            assumed: vec![option],
            guard: Vec::from_iter(keeps_redex.then_some(!stays)),
        });
        Ok([Branch { assumed: vec![stays], guard: Vec::new() }].into_iter().chain(rewritten).collect())
    }

    /// A branch for each option. It denies the earlier options where that is a plain literal, so that few overlap.
    pub(super) fn branches(&self, options: Vec<Prop>, context: &mut Context) -> Limited<Vec<Branch>> {
        let (mut branches, mut denied) = (Vec::with_capacity(options.len()), Vec::new());
        for option in options.into_iter().filter(|&option| option != Prop::FALSE) {
            let parts = if context.pool[option].is_connective() {
                context.pool.conjuncts(option)
            } else {
                vec![option]
            };
            let mut guard = Vec::new();
            for part in parts {
                guard.extend(self.block.is_stable(part, context)?.then_some(part));
            }
            branches.push(Branch { assumed: [&[option], &denied[..]].concat(), guard });
            let is_plain = matches!(context.pool[option], Node::Boolean(_) | Node::Test(Test::Zero, ..));
            denied.extend(is_plain.then_some(!option));
        }
        Ok(branches)
    }

    /// Two atoms differ, which is the more general, or are equal.
    pub(super) fn on_pair(&self, (a, b): (Atom, Atom), context: &mut Context) -> Limited<Vec<Branch>> {
        let same = context.pool.same(a, b);
        let guard = Vec::from_iter(self.block.is_stable(same, context)?.then_some(same));
        Ok(vec![Branch { assumed: vec![!same], guard: Vec::new() }, Branch { assumed: vec![same], guard }])
    }

    /// No solution has the whole path, so each has a first edge that it lacks. If an application on the path
    /// may still be rewritten, that is split first, since its reduct need not hold its arguments.
    pub(super) fn on_path(
        &self,
        case: &mut Case,
        path: Vec<Edge>,
        context: &mut Context,
    ) -> Limited<Vec<Branch>> {
        let pool = &mut context.pool;
        let is_on_path =
            |rewrite: &(Atom, Prop)| path.iter().any(|edge| pool.reduced(rewrite.0) == Some(edge.1));
        if let Some(place) = case.open_rewrites.iter().position(is_on_path) {
            return self.on_rewrite(case, place, context);
        }
        let absences = path.into_iter().map(|(sum, atom)| pool.guess(Test::Zero, sum, atom));
        let absences = Vec::from_iter(absences.filter(|absence| !case.literals.contains(&!*absence)));
        self.branches(absences, context)
    }
}
