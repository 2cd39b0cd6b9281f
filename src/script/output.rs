//! Collects the text of an answer and sends it to its channel.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Write};

/// Where answers or diagnostics go.
pub(super) enum Channel {
    /// The writer that the script is run with.
    Stdout,
    Stderr,
    File {
        path: String,
        file: File,
    },
}

impl Channel {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Stdout => "stdout",
            Self::Stderr => "stderr",
            Self::File { path, .. } => path,
        }
    }
}

pub(super) struct Output<'a> {
    writer: &'a mut dyn Write,
    pending: String,
}

impl<'a> Output<'a> {
    pub(super) fn new(writer: &'a mut dyn Write) -> Self {
        let pending = String::new();
        Self { writer, pending }
    }

    /// Lets `write!` add to the answer, which cannot fail.
    pub(super) fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        let _ = fmt::Write::write_fmt(&mut self.pending, arguments);
    }

    pub(super) fn line(&mut self, line: &str) {
        self.pending.push_str(line);
        self.pending.push('\n');
    }

    pub(super) fn join(&mut self, items: impl IntoIterator<Item: Display>, separator: &str) {
        for (index, item) in items.into_iter().enumerate() {
            write!(self, "{}{item}", if index == 0 { "" } else { separator });
        }
    }

    /// Adds `(item item ...)` as a line.
    pub(super) fn list(&mut self, items: impl IntoIterator<Item: Display>) {
        self.pending.push('(');
        self.join(items, " ");
        self.line(")");
    }

    /// How many bytes wait to be sent.
    pub(super) fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Writes and flushes what has been added.
    pub(super) fn send(&mut self, channel: &Channel) -> io::Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let writer: &mut dyn Write = match channel {
            Channel::Stdout => self.writer,
            Channel::Stderr => &mut io::stderr(),
            Channel::File { file, .. } => &mut &*file,
        };
        writer.write_all(self.pending.as_bytes())?;
        self.pending.clear();
        writer.flush()
    }
}
