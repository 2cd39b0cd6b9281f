//! Writes values as text, without recursion, naming shared subterms where a tree would explode.

use std::fmt;

use hashbrown::HashMap;

use super::value::{Head, Table, Value};
use crate::term::Quoted;

/// A tree with no more summands than this is always written out.
const SMALL_TREE: usize = 100;
/// A larger one is, if it is at most this many times the graph.
const BEARABLE_GROWTH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    SmtLib,
    Pretty,
}

struct Printed<'a> {
    value: &'a Value,
    style: Style,
}

impl Value {
    /// Displays the value for people: `b + h(b)`.
    pub fn pretty(&self) -> impl fmt::Display + '_ {
        Printed { value: self, style: Style::Pretty }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printed { value: self, style: Style::SmtLib }.fmt(out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Display for Printed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shared, prefix) = shared_applications(self.value);
        let printer =
            ValueWriter { table: &self.value.table, style: self.style, shared: &shared, prefix: &prefix };
        let body = Fragment::Row(self.value.row);
        if self.style == Style::Pretty {
            printer.write(body, out)?;
            for (number, &head) in shared.iter().enumerate() {
                write!(out, "{} {prefix}{number} = ", if number == 0 { " where" } else { ";" })?;
                printer.write(Fragment::Head(head), out)?;
            }
            return Ok(());
        }
        for (number, &head) in shared.iter().enumerate() {
            write!(out, "(let (({prefix}{number} ")?;
            printer.write(Fragment::Head(head), out)?;
            out.write_str(")) ")?;
        }
        printer.write(body, out)?;
        shared.iter().try_for_each(|_| out.write_str(")"))
    }
}

/// The heads to name, in rising order, and a prefix for their names that no symbol starts with.
fn shared_applications(value: &Value) -> (Vec<usize>, String) {
    let table = &*value.table;
    if table.rows[value.row].iter().all(|entry| table.heads[entry.0].arguments().is_empty()) {
        return Default::default();
    }
    let mut heads = value.heads();
    let (mut sizes, mut uses) = (HashMap::<usize, usize>::new(), HashMap::<usize, usize>::new());
    let mut size_of = |rows: &[usize], sizes: &HashMap<usize, usize>| {
        rows.iter().flat_map(|&row| &table.rows[row]).fold(1usize, |size, (head, poly)| {
            *uses.entry(*head).or_default() += poly.weight();
            size.saturating_add(sizes[head].saturating_mul(poly.weight()))
        })
    };
    for &head in &heads {
        sizes.insert(head, size_of(table.heads[head].arguments(), &sizes));
    }
    if size_of(&[value.row], &sizes) <= SMALL_TREE.max(BEARABLE_GROWTH * uses.values().sum::<usize>()) {
        return Default::default();
    }
    let names = heads.iter().filter_map(|&head| match &table.heads[head] {
        Head::Constant(_, name) | Head::Application(_, name, _) => Some(name),
        Head::Parameter(_) => None,
    });
    let marks =
        names.chain(&table.homomorphism).map(|name| name.bytes().take_while(|&byte| byte == b'?').count());
    let prefix = "?".repeat(marks.max().unwrap_or(0) + 1) + "t";
    heads.retain(|head| uses[head] > 1 && !table.heads[*head].arguments().is_empty());
    (heads, prefix)
}

enum Fragment<'a> {
    Text(&'static str),
    Row(usize),
    /// The summands of a row after its first, which may be too many to hold as fragments.
    Rest(Box<dyn Iterator<Item = Fragment<'a>> + 'a>),
    /// A power of h over a head, which is given by its name if it has one.
    Summand(usize, usize),
    Head(usize),
}

struct ValueWriter<'a> {
    table: &'a Table,
    style: Style,
    shared: &'a [usize],
    prefix: &'a str,
}

impl<'a> ValueWriter<'a> {
    fn write(&self, first: Fragment<'a>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pretty = self.style == Style::Pretty;
        let mut pending = vec![first];
        while let Some(fragment) = pending.pop() {
            match fragment {
                Fragment::Text(text) => out.write_str(text)?,
                Fragment::Row(row) => {
                    let row = &self.table.rows[row];
                    let count: usize = row.iter().map(|entry| entry.1.weight()).sum();
                    if count == 0 {
                        out.write_str("0")?;
                    } else if count > 1 && !pretty {
                        out.write_str("(+ ")?;
                        pending.push(Fragment::Text(")"));
                    }
                    let mut summands = row
                        .iter()
                        .flat_map(|(head, poly)| poly.powers().map(|power| Fragment::Summand(power, *head)));
                    let first = summands.next();
                    if count > 1 {
                        pending.push(Fragment::Rest(Box::new(summands)));
                    }
                    pending.extend(first);
                }
                Fragment::Rest(mut summands) => {
                    if let Some(next) = summands.next() {
                        out.write_str(if pretty { " + " } else { " " })?;
                        pending.extend([Fragment::Rest(summands), next]);
                    }
                }
                Fragment::Summand(0, head) => match self.shared.binary_search(&head) {
                    Ok(number) => write!(out, "{}{number}", self.prefix)?,
                    Err(_) => pending.push(Fragment::Head(head)),
                },
                Fragment::Summand(power, head) => {
                    let h = Quoted(self.table.homomorphism.as_deref().unwrap_or("h"));
                    match (power, pretty) {
                        (1, true) => write!(out, "{h}(")?,
                        (1, false) => write!(out, "({h} ")?,
                        (_, true) => write!(out, "{h}^{power}(")?,
                        (_, false) => write!(out, "((_ {h} {power}) ")?,
                    }
                    pending.extend([Fragment::Text(")"), Fragment::Summand(0, head)]);
                }
                Fragment::Head(head) => match &self.table.heads[head] {
                    Head::Parameter(number) => {
                        match self.table.sorted_parameter(*number).map(|it| Quoted(&it.sort_name)) {
                            None => write!(out, "@{number}")?,
                            Some(sort) if pretty => write!(out, "@{number}:{sort}")?,
                            Some(sort) => write!(out, "(as @{number} {sort})")?,
                        }
                    }
                    Head::Application(_, name, rows) if !rows.is_empty() => {
                        let name = Quoted(name);
                        if pretty { write!(out, "{name}(") } else { write!(out, "({name} ") }?;
                        pending.push(Fragment::Text(")"));
                        schedule(
                            &mut pending,
                            rows.iter().map(|&row| Fragment::Row(row)),
                            if pretty { ", " } else { " " },
                        );
                    }
                    Head::Constant(_, name) | Head::Application(_, name, _) => {
                        write!(out, "{}", Quoted(name))?
                    }
                },
            }
        }
        Ok(())
    }
}

/// Puts fragments on the stack so that they come off in order, with a separator between them.
fn schedule<'a>(
    pending: &mut Vec<Fragment<'a>>,
    fragments: impl Iterator<Item = Fragment<'a>>,
    separator: &'static str,
) {
    let start = pending.len();
    pending.extend(fragments.flat_map(|fragment| [Fragment::Text(separator), fragment]).skip(1));
    pending[start..].reverse();
}
