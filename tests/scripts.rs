//! Runs each script under `tests/scripts/` and `examples/` against its snapshot in `snapshots/`.
//!
//! A snapshot shows each answer after the line that brought it. A line that ends in `; => ANSWER`
//! must get that answer, which no update of the snapshots can change.

use std::cell::Cell;
use std::path::Path;
use std::{fs, io};

use acunh::Session;

/// Runs the script in one go, as a user does, and notes how far it had been read at each answer.
fn transcript(path: &Path) -> String {
    let script = fs::read_to_string(path).unwrap();
    let lines: Vec<_> = script.split_inclusive('\n').collect();
    let read = Cell::new(0);
    let mut answers = Answers { read: &read, by_line: vec![Vec::new(); lines.len()] };
    let name = path.file_name().unwrap().to_str().unwrap();
    let input = Lines { lines: &lines, read: &read };
    Session::new().run(name, input, &mut answers).unwrap();

    let mut transcript = String::new();
    for (line, answer) in lines.iter().zip(answers.by_line) {
        let answer = String::from_utf8(answer).unwrap();
        if let Some((_, expected)) = line.split_once("; => ") {
            assert_eq!(answer, expected, "{name}: {line}");
        }
        let contradicts_status = answer.contains("but :status says");
        assert!(!contradicts_status || name == "info.smt2", "{name}: {answer}");
        if !answer.is_empty() {
            let command = line.split_once(" ; ").map_or(*line, |(command, _)| command);
            transcript += &format!("> {}\n{answer}", command.trim());
        }
    }
    transcript
}

/// Yields one line a read, as a terminal does.
struct Lines<'a> {
    lines: &'a [&'a str],
    read: &'a Cell<usize>,
}

impl io::Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(line) = self.lines.get(self.read.get()) else {
            return Ok(0);
        };
        self.read.set(self.read.get() + 1);
        buffer[..line.len()].copy_from_slice(line.as_bytes());
        Ok(line.len())
    }
}

struct Answers<'a> {
    read: &'a Cell<usize>,
    by_line: Vec<Vec<u8>>,
}

impl io::Write for Answers<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.by_line[self.read.get() - 1].write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn check(path: &Path) {
    let folder = path.parent().unwrap().file_name().unwrap();
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(Path::new("../snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.remove_snapshot_suffix();
    let name = path.file_stem().unwrap().to_str().unwrap();
    settings.bind(|| insta::assert_snapshot!(name, transcript(path)));
}

#[test]
fn scripts() {
    insta::glob!("scripts/**/*.smt2", check);
}

#[test]
fn examples() {
    insta::glob!("../examples", "*.smt2", check);
}
