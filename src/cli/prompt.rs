//! The prompt: reads lines with an editor, and hands each whole entry to the session.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use acunh::{Outcome, RunError, Session};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completions;
use super::{dumb, signal};

const GREETING: &str =
    concat!("acunh ", env!("CARGO_PKG_VERSION"), ". Type a one-liner, an SMT-LIB command, help or quit.\n");

const HELP: &str = "\
An SMT-LIB command starts with (, and goes on until its parentheses close:
  (declare-var x Term) (declare-free a Term) (declare-fun f (Term) Term)
  (assert (asym= (f a) (+ x a)))
  (check-sat) (get-model) (get-unifiers 10) (count-unifiers) (push) (pop) (reset)

Any other line is a one-liner, a problem of its own:
  h(X) + b =| X + Y
  f(X) + f(Y) = f(a) + f(b), X != a
A name that starts with a capital is an unknown. + is XOR, h is the homomorphism, and h^3(t) is
its power. In s =| t nothing may cancel in t.

Tab completes, Up and Ctrl-R recall. Ctrl-C drops the entry or ends a query, and a second one
skips the rest of the entry. quit or Ctrl-D leaves.
";

const FIRST_LINE: &str = "acunh> ";
const CONTINUATION: &str = "  ...> ";

const HISTORY_ENTRIES: usize = 1000;

struct Prompt<'a> {
    session: &'a mut Session,
    output: &'a mut dyn Write,
    editor: Editor<Completions, FileHistory>,
    history: Option<PathBuf>,
    /// The lines of an entry whose parentheses are still open.
    entry: String,
    /// How many lines have been typed.
    lines: usize,
    /// That of the last entry which failed, or which ended a strict script.
    worst: Outcome,
}

/// Converses until the user leaves. The outcome has errors if any entry had.
pub fn converse(session: &mut Session, output: &mut dyn Write) -> Result<Outcome, RunError> {
    let editor = Config::builder()
        .completion_type(CompletionType::List)
        .max_history_size(HISTORY_ENTRIES)
        .and_then(|config| Editor::with_config(config.build()))
        .map_err(unreadable)?;
    let (history, entry, worst) = (history_file(), String::new(), Outcome::default());
    let mut prompt = Prompt { session, output, editor, history, entry, lines: 0, worst };
    if let Some(path) = &prompt.history {
        // The first run has no history yet.
        let _ = prompt.editor.load_history(path);
    }
    // The editor has put in a handler of its own, which would swallow the Ctrl-C that is meant for a query.
    signal::interrupt_on_ctrl_c(prompt.session.monitor());
    signal::survive_ctrl_c(true);
    let result = prompt.run();
    signal::survive_ctrl_c(false);
    result.map(|()| prompt.worst)
}

impl Prompt<'_> {
    fn run(&mut self) -> Result<(), RunError> {
        self.say(GREETING)?;
        loop {
            match self.read() {
                // A paste comes as several lines at once.
                Ok(text) => {
                    for line in text.split('\n') {
                        if !self.take(line)? {
                            return Ok(());
                        }
                        if signal::drops_entry() {
                            self.entry.clear();
                            break;
                        }
                    }
                }
                Err(ReadlineError::Interrupted) => self.entry.clear(),
                Err(ReadlineError::Eof) => return Ok(()),
                Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                    self.entry.clear();
                    self.say("the terminal sent bytes that are not UTF-8, so the entry is dropped\n")?;
                }
                Err(error) => return Err(unreadable(error)),
            }
        }
    }

    fn read(&mut self) -> rustyline::Result<String> {
        signal::forget_ctrl_c();
        let prompt = if self.entry.is_empty() { FIRST_LINE } else { CONTINUATION };
        if dumb::is_dumb() {
            return dumb::read_line(prompt);
        }
        self.editor.set_helper(Some(Completions::of(self.session, !self.entry.is_empty())));
        self.editor.readline(prompt)
    }

    /// False if the line ends the conversation.
    fn take(&mut self, line: &str) -> Result<bool, RunError> {
        self.lines += 1;
        match line.trim() {
            "quit" | "exit" if self.entry.is_empty() => return Ok(false),
            "help" if self.entry.is_empty() => return self.say(HELP).map(|()| true),
            _ => self.entry.extend([line, "\n"]),
        }
        if Session::is_unfinished(&self.entry) {
            return Ok(true);
        }
        let entry = std::mem::take(&mut self.entry);
        self.remember(entry.trim());
        let first_line = self.lines + 1 - entry.matches('\n').count();
        let output = UntilDropped { output: &mut *self.output, is_between_answers: true };
        let outcome = match self.session.run_entry("<stdin>", first_line, &entry, output) {
            Err(RunError::Write(_)) if signal::drops_entry() => Outcome::default(),
            outcome => outcome?,
        };
        if outcome.errors() > 0 || outcome.aborted() {
            self.worst = outcome;
        }
        // This takes the progress line off the terminal.
        self.output.flush().map_err(RunError::Write)?;
        Ok(!outcome.exited() && !outcome.aborted())
    }

    fn remember(&mut self, entry: &str) {
        if let (Ok(true), Some(path)) = (self.editor.add_history_entry(entry), &self.history) {
            // If the file cannot be written, the history lasts only as long as the program.
            let _ = self.editor.append_history(path);
        }
    }

    fn say(&mut self, text: &str) -> Result<(), RunError> {
        self.output.write_all(text.as_bytes()).and_then(|()| self.output.flush()).map_err(RunError::Write)
    }
}

/// Once Ctrl-C has dropped the entry, fails after the next whole answer, which ends the session's run.
struct UntilDropped<'a> {
    output: &'a mut dyn Write,
    is_between_answers: bool,
}

impl Write for UntilDropped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_between_answers = bytes.ends_with(b"\n");
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()?;
        if self.is_between_answers && signal::drops_entry() { Err(ErrorKind::Other.into()) } else { Ok(()) }
    }
}

fn history_file() -> Option<PathBuf> {
    match std::env::var_os("ACUNH_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(std::env::home_dir()?.join(".acunh_history")),
    }
}

fn unreadable(error: ReadlineError) -> RunError {
    RunError::Read(io::Error::other(error))
}
