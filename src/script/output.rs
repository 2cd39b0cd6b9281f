//! Collects the text of an answer and sends it to its channel.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Write};

use crate::limits::{Limited, Meter, release_free_memory};
use crate::term::Printable;

/// The most bytes of room that are kept for the next answer.
const KEPT_ROOM: usize = 1 << 20;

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

    /// Adds text that may be vast, such as a value. If a limit ends that, nothing is added.
    pub(super) fn write_within(&mut self, meter: &mut Meter, text: impl Display) -> Limited<()> {
        let start = self.pending.len();
        let mut metered = Metered { text: &mut self.pending, meter, status: Ok(()) };
        let _ = fmt::Write::write_fmt(&mut metered, format_args!("{text}"));
        metered.status.inspect_err(|_| {
            self.pending.truncate(start);
            self.pending.shrink_to_fit();
            release_free_memory();
        })
    }

    pub(super) fn line(&mut self, line: &str) {
        self.pending.push_str(line);
        self.pending.push('\n');
    }

    /// Adds `(item item ...)` as a line.
    pub(super) fn list(&mut self, items: impl Iterator<Item: Display>) {
        writeln!(self, "({})", Joined(&Vec::from_iter(items), " "));
    }

    /// Adds `{item, item, ...}` as a line for people. Its escapes can make it far longer than the items.
    pub(super) fn set(&mut self, meter: &mut Meter, items: impl Iterator<Item: Display>) -> Limited<()> {
        self.write_within(meter, format_args!("{{{}}}\n", Printable(Joined(&Vec::from_iter(items), ", "))))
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
        self.pending.shrink_to(KEPT_ROOM);
        writer.flush()
    }
}

/// Appends to a text for as long as the meter allows.
struct Metered<'a> {
    text: &'a mut String,
    meter: &'a mut Meter,
    status: Limited<()>,
}

impl fmt::Write for Metered<'_> {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.status = self.status.and_then(|()| self.meter.charge(1 + more.len() / 16));
        if self.text.capacity() - self.text.len() < more.len() {
            let growth = more.len() + self.text.len() / 4;
            self.status = self.status.and_then(|()| self.meter.reserve(growth));
            if self.status.is_ok() {
                self.text.reserve_exact(growth);
            }
        }
        self.status.map(|()| self.text.push_str(more)).map_err(|_| fmt::Error)
    }
}

/// Displays items with a separator between them.
pub(super) struct Joined<'a, T>(pub(super) &'a [T], pub(super) &'static str);

impl<T: Display> Display for Joined<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, item) in self.0.iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { self.1 })?;
        }
        Ok(())
    }
}
