//! Any bytes as a script or a one-liner: nothing panics, and the answers do not depend on how the input is cut.

#![no_main]

use std::io::{self, Read};
use std::time::Duration;

use acunh::{Session, Settings, Stop};

/// Yields at most `size` bytes a read.
struct Chunks<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.size.min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}

/// `None` if the bytes are refused as a whole. Only the easiest queries get an answer.
fn answers(settings: Settings, input: impl Read) -> Option<String> {
    let mut output = Vec::new();
    let mut session = Session::with_settings(settings.timeout(Some(Duration::ZERO)));
    session.run("script", input, &mut output).ok()?;
    let output = String::from_utf8(output).expect("answers are UTF-8");
    assert!(!output.contains(&Stop::Fault.to_string()), "{output}");
    Some(output)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A script that sets its own time limit may rightly run for long.
    let ascii: String = bytes.iter().filter(|byte| byte.is_ascii_graphic()).map(|&b| char::from(b)).collect();
    if ascii.contains(":timeout") {
        return;
    }
    let whole = answers(Settings::default(), bytes);
    let cut = answers(Settings::default(), Chunks { bytes, size: 1 + bytes.len() % 5 });
    if !ascii.contains(":all-statistics") {
        assert_eq!(whole, cut);
    }
    answers(Settings::default().pretty(true).explain_errors(true), bytes);
    let mut session = Session::with_settings(Settings::default().timeout(Some(Duration::ZERO)));
    session
        .run_one_liner("text", &String::from_utf8_lossy(bytes), io::sink())
        .expect("a sink takes anything");
});
