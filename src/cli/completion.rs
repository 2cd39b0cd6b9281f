//! Completes the word before the cursor at the prompt.

use acunh::Session;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

/// The words that may be typed on one line.
pub struct Completions {
    names: Vec<String>,
    /// Whether the line goes on with a command that an earlier one began.
    continues: bool,
}

impl Completions {
    pub fn of(session: &Session, continues: bool) -> Self {
        Self { names: session.names(), continues }
    }
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|c: char| !c.is_whitespace() && c != '(' && c != ')');
        let starts_command =
            before.trim_end().strip_suffix('(').is_some_and(|it| !Session::is_unfinished(it));
        let names = || self.names.iter().map(String::as_str).collect();
        let words: Vec<&str> = match before.trim_start().chars().next() {
            _ if self.continues => names(),
            None => vec!["help", "quit"],
            Some('(') if starts_command => Session::COMMANDS.to_vec(),
            Some('(') => names(),
            // A one-liner does not see the names of the script.
            Some(_) => Vec::new(),
        };
        let word = &line[before.len()..cursor];
        Ok((before.len(), words.into_iter().filter(|it| it.starts_with(word)).map(str::to_owned).collect()))
    }
}

impl Hinter for Completions {
    type Hint = String;
}

impl Highlighter for Completions {}

impl Validator for Completions {}

impl Helper for Completions {}
