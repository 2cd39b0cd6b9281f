//! Terminals that know no escape codes.

/// Whether `TERM` names one. These are the names for which the line editor turns itself off.
pub fn is_dumb() -> bool {
    let name = std::env::var_os("TERM").unwrap_or_default();
    ["dumb", "cons25", "emacs"].iter().any(|dumb| name.eq_ignore_ascii_case(dumb))
}

/// Reads a line as the terminal's driver delivers it. The editor would too, but it reads on after Ctrl-C.
#[cfg(feature = "prompt")]
pub fn read_line(prompt: &str) -> rustyline::Result<String> {
    use std::io::{self, BufRead, ErrorKind, Write};

    use rustyline::error::ReadlineError;

    /// How soon a Ctrl-C is seen that did not wake this thread.
    const TICK_MS: libc::c_int = 100;

    let (mut stdin, mut stdout, mut line) = (io::stdin().lock(), io::stdout(), Vec::new());
    stdout.write_all(prompt.as_bytes()).and_then(|()| stdout.flush())?;
    while !line.ends_with(b"\n") {
        let mut input = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
        // SAFETY: `input` is one valid `pollfd`.
        let is_ready = unsafe { libc::poll(&mut input, 1, TICK_MS) } > 0;
        if super::signal::drops_entry() {
            writeln!(stdout)?;
            return Err(ReadlineError::Interrupted);
        }
        if is_ready {
            let bytes = stdin.fill_buf()?;
            let count = bytes.len();
            line.extend_from_slice(bytes);
            stdin.consume(count);
            match count {
                0 if line.is_empty() => return Err(ReadlineError::Eof),
                0 => break,
                _ => {}
            }
        }
    }
    let line = String::from_utf8(line).map_err(|_| io::Error::from(ErrorKind::InvalidData))?;
    Ok(line.trim_end_matches(['\r', '\n']).to_owned())
}
