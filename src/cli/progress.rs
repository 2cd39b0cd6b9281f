//! On a terminal, a line on standard error that shows a query to be still running.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use acunh::Monitor;

use super::dumb::is_dumb;

/// How long a query runs unremarked.
const PATIENCE: Duration = Duration::from_secs(1);

const TICK: Duration = Duration::from_millis(100);

fn progress(seconds: u64) -> String {
    format!("searching for {seconds} s; Ctrl-C answers unknown (twice: skips the rest) ")
}

/// What returns to the start of the progress line and clears it.
fn eraser(seconds: u64) -> String {
    if is_dumb() { format!("\r{}\r", " ".repeat(progress(seconds).len())) } else { "\r\x1b[K".to_owned() }
}

/// What the terminal's last line holds.
#[derive(Default)]
struct Line {
    /// The seconds that the progress line shows, if it is there.
    progress: Option<u64>,
    /// Whether an answer has begun on it.
    unfinished: bool,
    /// Whether an answer has been written since the last tick.
    written: bool,
}

/// Standard output, which erases the progress line before it writes.
#[derive(Clone, Default)]
pub struct Screen(Arc<Mutex<Line>>);

impl Screen {
    pub fn watching(monitor: Monitor) -> Self {
        let screen = Self::default();
        let watcher = screen.clone();
        // Without the thread there is no progress line, and all else works.
        let _ = thread::Builder::new().spawn(move || watcher.watch(&monitor));
        screen
    }

    fn watch(&self, monitor: &Monitor) -> io::Result<()> {
        let (mut seen, mut since) = (None, Instant::now());
        loop {
            thread::sleep(TICK);
            let mut line = self.line();
            let query = monitor.running_query();
            let written = std::mem::take(&mut line.written);
            if query.is_none() || query != seen {
                (seen, since) = (query, Instant::now());
                line.erase()?;
            } else if !written && since.elapsed() >= PATIENCE {
                line.show(since.elapsed().as_secs())?;
            }
        }
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Line {
    fn show(&mut self, seconds: u64) -> io::Result<()> {
        if self.progress.replace(seconds) == Some(seconds) {
            return Ok(());
        }
        let start = if std::mem::take(&mut self.unfinished) { "\n".to_owned() } else { eraser(seconds) };
        let text = start + &progress(seconds);
        io::stderr().write_all(text.as_bytes())
    }

    fn erase(&mut self) -> io::Result<()> {
        match self.progress.take() {
            Some(seconds) => io::stderr().write_all(eraser(seconds).as_bytes()),
            None => Ok(()),
        }
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut line = self.line();
        line.erase()?;
        line.written = true;
        line.unfinished = !bytes.ends_with(b"\n");
        let mut stdout = io::stdout().lock();
        stdout.write_all(bytes)?;
        stdout.flush()?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.line().erase()
    }
}
