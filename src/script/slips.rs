//! Remembers what may make an answer mislead a person, until the next query says so.

use crate::syntax::{Piece, Span, leading_symbol, near_miss};

#[derive(Default)]
pub(super) struct Slips {
    /// At most one for each level, from the outermost.
    omissions: Vec<Omission>,
    /// The least depth of an omission that is in force, whether or not it has had its warning.
    shallowest: Option<usize>,
    /// The first live unknown of sort `Term` that came from `declare-const`, by its number among the names.
    const_unknown: Option<usize>,
    /// Whether the script has used `declare-free`, or has been told of it.
    knows_declare_free: bool,
}

/// The declarations and assertions of one level that have been left out since the last query.
struct Omission {
    /// The number of levels that were pushed. Popping below it frees what the commands would have added.
    depth: usize,
    /// The file, line and column of the first.
    place: String,
    count: usize,
}

impl Slips {
    /// Notes a command that failed or was unsupported, if it was meant to declare or to assert.
    pub(super) fn left_out(
        &mut self,
        file: Option<&str>,
        piece: &Piece<'_>,
        depth: usize,
        global_declarations: bool,
    ) {
        let Some(name) = leading_symbol(piece.text).map(|name| name.text(piece.text)) else { return };
        let name = near_miss(name).unwrap_or(name);
        let depth = match name.split('-').next() {
            Some("declare" | "define") if global_declarations => 0,
            Some("declare" | "define" | "assert") => depth,
            _ => return,
        };
        self.shallowest = Some(self.shallowest.map_or(depth, |earlier| earlier.min(depth)));
        let Some(file) = file else { return };
        match self.omissions.binary_search_by_key(&depth, |omission| omission.depth) {
            Ok(index) => self.omissions[index].count += 1,
            Err(index) => {
                let place = format!("{file}:{}", piece.place(Span::START));
                self.omissions.insert(index, Omission { depth, place, count: 1 });
            }
        }
    }

    pub(super) fn declared_const(&mut self, name: usize) {
        self.const_unknown.get_or_insert(name);
    }

    pub(super) fn declared_free(&mut self) {
        self.knows_declare_free = true;
    }

    /// Forgets the omissions at this depth and deeper, and all but the first so many names.
    pub(super) fn cut_back(&mut self, depth: usize, names: usize) {
        self.omissions.truncate(self.omissions.partition_point(|omission| omission.depth < depth));
        self.shallowest.take_if(|shallowest| *shallowest >= depth);
        self.const_unknown = self.const_unknown.filter(|&name| name < names);
    }

    /// The warning about the omissions, which is given once.
    pub(super) fn take_warning(&mut self) -> Option<String> {
        let count: usize = self.omissions.iter().map(|omission| omission.count).sum();
        let place = self.omissions.drain(..).next()?.place;
        let what = match count {
            1 => "this command was".to_owned(),
            _ => format!("this command and {} more were", count - 1),
        };
        Some(format!("warning: {place}: {what} left out, so the next answer is about another problem"))
    }

    /// The number of an unknown that may have been meant as a constant. It is given once.
    pub(super) fn take_doubtful_unknown(&mut self) -> Option<usize> {
        let name = self.const_unknown.filter(|_| !self.knows_declare_free)?;
        self.knows_declare_free = true;
        Some(name)
    }

    pub(super) fn has_omission(&self) -> bool {
        self.shallowest.is_some()
    }
}
