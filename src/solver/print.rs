//! Writes values as text, without recursion, naming shared subterms where a tree would explode.

use std::fmt;

use hashbrown::HashMap;

use super::Value;
use super::value::{Head, Table};
use crate::term::Quoted;

/// A tree with no more summands than this is always written out.
const SMALL_TREE: usize = 100;
/// A larger one is, if it is at most this many times the graph.
const BEARABLE_GROWTH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    SmtLib,
    Pretty,
}

pub(super) struct Printed<'a> {
    pub value: &'a Value,
    pub style: Style,
}

impl fmt::Display for Printed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shared, prefix) = shared_applications(self.value);
        let printer =
            Printer { table: &self.value.table, style: self.style, shared: &shared, prefix: &prefix };
        let body = Piece::Row(self.value.row);
        if self.style == Style::Pretty {
            printer.write(body, out)?;
            for (number, &head) in shared.iter().enumerate() {
                write!(out, "{} {prefix}{number} = ", if number == 0 { " where" } else { ";" })?;
                printer.write(Piece::Head(head), out)?;
            }
            return Ok(());
        }
        for (number, &head) in shared.iter().enumerate() {
            write!(out, "(let (({prefix}{number} ")?;
            printer.write(Piece::Head(head), out)?;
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
    let marks = heads.iter().map(|&head| match &table.heads[head] {
        Head::Constant(_, name) | Head::Application(_, name, _) => {
            name.bytes().take_while(|&byte| byte == b'?').count()
        }
        Head::Parameter(_) => 0,
    });
    let prefix = "?".repeat(marks.max().unwrap_or(0) + 1) + "t";
    heads.retain(|head| uses[head] > 1 && !table.heads[*head].arguments().is_empty());
    (heads, prefix)
}

enum Piece<'a> {
    Text(&'static str),
    Row(usize),
    /// The summands of a row after its first, which may be too many to hold as pieces.
    Rest(Box<dyn Iterator<Item = Piece<'a>> + 'a>),
    /// A power of h over a head, which is given by its name if it has one.
    Summand(usize, usize),
    Head(usize),
}

struct Printer<'a> {
    table: &'a Table,
    style: Style,
    shared: &'a [usize],
    prefix: &'a str,
}

impl<'a> Printer<'a> {
    fn write(&self, first: Piece<'a>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pretty = self.style == Style::Pretty;
        let mut pending = vec![first];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => out.write_str(text)?,
                Piece::Row(row) => {
                    let row = &self.table.rows[row];
                    let count: usize = row.iter().map(|entry| entry.1.weight()).sum();
                    if count == 0 {
                        out.write_str("0")?;
                    } else if count > 1 && !pretty {
                        out.write_str("(+ ")?;
                        pending.push(Piece::Text(")"));
                    }
                    let mut summands = row
                        .iter()
                        .flat_map(|(head, poly)| poly.powers().map(|power| Piece::Summand(power, *head)));
                    let first = summands.next();
                    if count > 1 {
                        pending.push(Piece::Rest(Box::new(summands)));
                    }
                    pending.extend(first);
                }
                Piece::Rest(mut summands) => {
                    if let Some(next) = summands.next() {
                        out.write_str(if pretty { " + " } else { " " })?;
                        pending.extend([Piece::Rest(summands), next]);
                    }
                }
                Piece::Summand(0, head) => match self.shared.binary_search(&head) {
                    Ok(number) => write!(out, "{}{number}", self.prefix)?,
                    Err(_) => pending.push(Piece::Head(head)),
                },
                Piece::Summand(power, head) => {
                    match (power, pretty) {
                        (1, true) => out.write_str("h(")?,
                        (1, false) => out.write_str("(h ")?,
                        (_, true) => write!(out, "h^{power}(")?,
                        (_, false) => write!(out, "((_ h {power}) ")?,
                    }
                    pending.extend([Piece::Text(")"), Piece::Summand(0, head)]);
                }
                Piece::Head(head) => match &self.table.heads[head] {
                    Head::Parameter(number) => write!(out, "@{number}")?,
                    Head::Application(_, name, rows) if !rows.is_empty() => {
                        let name = Quoted(name);
                        if pretty { write!(out, "{name}(") } else { write!(out, "({name} ") }?;
                        pending.push(Piece::Text(")"));
                        schedule(
                            &mut pending,
                            rows.iter().map(|&row| Piece::Row(row)),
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

/// Puts pieces on the stack so that they come off in order, with a separator between them.
fn schedule<'a>(
    pending: &mut Vec<Piece<'a>>,
    pieces: impl Iterator<Item = Piece<'a>>,
    separator: &'static str,
) {
    let start = pending.len();
    pending.extend(pieces.flat_map(|piece| [Piece::Text(separator), piece]).skip(1));
    pending[start..].reverse();
}
