//! Turns a stream of bytes into UTF-8 text whose lines end in LF.
//!
//! UTF-16 is recognised by its byte-order mark, or by the zero byte of its first character.
//! All else is UTF-8, in which any stray byte is read as Windows-1252.

use std::io::{self, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most bytes that one read asks for.
pub(super) const CHUNK: usize = 1 << 16;

enum Format {
    Undecided,
    Utf8,
    Utf16(encoding_rs::Decoder),
}

pub(super) struct Decoder<R> {
    input: R,
    bytes: Vec<u8>,
    /// How many of `bytes` wait for the next read: the start of a character, or of the stream.
    held: usize,
    format: Format,
    at_start: bool,
    after_cr: bool,
    ended: bool,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input,
            bytes: vec![0; CHUNK],
            held: 0,
            format: Format::Undecided,
            at_start: true,
            after_cr: false,
            ended: false,
        }
    }

    /// Reads once, and appends what came to `text`. False if the input had already ended.
    pub(super) fn read_into(&mut self, text: &mut String) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        let count = match self.input.read(&mut self.bytes[self.held..]) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(true),
            result => result?,
        };
        self.ended = count == 0;
        let filled = self.held + count;
        let bytes = &self.bytes[..filled];
        if matches!(self.format, Format::Undecided) {
            self.format = detect(bytes, self.ended)?;
        }
        let start = text.len();
        self.held = match &mut self.format {
            Format::Undecided => filled,
            Format::Utf8 => append_utf8(bytes, self.ended, text),
            Format::Utf16(decoder) => {
                // With this much room the decoder takes all of its input.
                text.reserve(decoder.max_utf8_buffer_length(filled).unwrap_or(0));
                let (_, taken, _) = decoder.decode_to_string(bytes, text, self.ended);
                filled - taken
            }
        };
        self.bytes.copy_within(filled - self.held..filled, 0);
        if text.len() > start {
            self.normalise(text, start);
        }
        Ok(true)
    }

    /// Drops the byte-order mark and turns CRLF and CR into LF, in `text[start..]`.
    fn normalise(&mut self, text: &mut String, start: usize) {
        let fresh = &text[start..];
        let drop_first =
            (self.at_start && fresh.starts_with('\u{feff}')) || (self.after_cr && fresh.starts_with('\n'));
        self.at_start = false;
        self.after_cr = fresh.ends_with('\r');
        if drop_first {
            text.remove(start);
        }
        if text[start..].contains('\r') {
            let lines = text[start..].replace("\r\n", "\n").replace('\r', "\n");
            text.replace_range(start.., &lines);
        }
    }
}

/// Waits for no more bytes than it must, since a client may be waiting for an answer.
fn detect(bytes: &[u8], ended: bool) -> io::Result<Format> {
    let utf16 = |order: &'static Encoding| Format::Utf16(order.new_decoder_without_bom_handling());
    Ok(match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] | [0, 0, ..] => {
            let cause = "this is UTF-32 or not text; save the script as UTF-8";
            return Err(io::Error::new(ErrorKind::InvalidData, cause));
        }
        [] | [_] | [_, 0] | [_, 0, 0] | [0xff, 0xfe] | [0xff, 0xfe, _] if !ended => Format::Undecided,
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(UTF_16LE),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(UTF_16BE),
        _ => Format::Utf8,
    })
}

/// Returns how many bytes at the end it left, because they may be half a character.
fn append_utf8(mut bytes: &[u8], ended: bool, text: &mut String) -> usize {
    loop {
        let (valid, rest) = bytes.split_at(Encoding::utf8_valid_up_to(bytes));
        text.push_str(str::from_utf8(valid).unwrap_or_default());
        let unfinished = || str::from_utf8(rest).is_err_and(|error| error.error_len().is_none());
        if rest.is_empty() || (!ended && unfinished()) {
            return rest.len();
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(&rest[..1]).0);
        bytes = &rest[1..];
    }
}
