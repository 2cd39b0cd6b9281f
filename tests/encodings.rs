//! A script means the same however an editor saved it, and however it is cut into reads.

use std::io::{self, Read};

use acunh::{RunError, Session};

mod common;
use common::answers;

const SCRIPT: &str = "(declare-free |clé 🔑| Term) ; a comment (with a parenthesis
(declare-var x Term)
(assert (= x
  (h |clé 🔑|)))
(echo \"two
lines\")
(check-sat) (get-value (x)) (assert y)
";

const ANSWERS: &str = "\"two\nlines\"\nsat\n((x (h |clé 🔑|)))
(error \"script:7:37: y is not declared\")\n";

/// Yields one byte a read.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[track_caller]
fn assert_answers(script: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(answers(&script), expected);
    let mut output = Vec::new();
    Session::new().run("script", Trickle(script.as_ref()), &mut output).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), expected, "byte by byte");
}

#[test]
fn utf8_with_and_without_a_byte_order_mark() {
    assert_answers(SCRIPT, ANSWERS);
    assert_answers(format!("\u{feff}{SCRIPT}"), ANSWERS);
}

#[test]
fn a_byte_order_mark_takes_no_column_and_may_recur() {
    let expected = "(error \"script:1:9: y is not declared\")\nsat\n";
    assert_answers("\u{feff}(assert y)\n\u{feff}(check-sat)\x1a", expected);
}

#[test]
fn utf16_in_either_order_with_and_without_a_mark() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{}", SCRIPT.replace('\n', "\r\n"));
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_answers(text.encode_utf16().flat_map(order).collect::<Vec<_>>(), ANSWERS);
        }
    }
}

#[test]
fn crlf_and_cr_end_lines() {
    assert_answers(SCRIPT.replace('\n', "\r\n"), ANSWERS);
    assert_answers(SCRIPT.replace('\n', "\r"), ANSWERS);
}

#[test]
fn non_breaking_spaces_are_spaces() {
    assert_answers(SCRIPT.replace(' ', "\u{a0}").replace("é\u{a0}", "é "), ANSWERS);
}

#[test]
fn stray_bytes_are_windows_1252() {
    let script = b"; na\xefve \x93quotes\x94, caf\xe9\n(echo\xa0\"\x80\xe9\") ; \xe2";
    assert_answers(script, "\"€é\"\n");
}

#[test]
fn curly_quotes_are_named_in_either_encoding() {
    for script in ["(echo “hi”)".as_bytes(), b"(echo \x93hi\x94)"] {
        assert!(answers(script).starts_with("(error \"script:1:7: unexpected curly quote “"));
    }
}

#[test]
fn utf32_is_refused_by_name() {
    for text in ["\u{feff}(check-sat)", "(check-sat)"] {
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let script: Vec<_> = text.chars().map(u32::from).flat_map(order).collect();
            for input in [&mut &script[..] as &mut dyn Read, &mut Trickle(&script)] {
                let result = Session::new().run("script", input, io::sink());
                assert!(matches!(result, Err(RunError::Read(error)) if error.to_string().contains("UTF-32")));
            }
        }
    }
}

#[test]
fn an_empty_script_has_no_answers() {
    assert_answers("", "");
    assert_answers("\u{feff}", "");
    assert_answers("; no line end", "");
}

#[test]
fn places_are_right_far_into_a_script() {
    let lines = "(set-info :a |é|)\n".repeat(30_000);
    let long_line = "(set-info :a |é|)".repeat(30_000);
    let column = 17 * 30_000 + 9;
    assert_eq!(
        answers(format!("{lines}{long_line}(assert y)")),
        format!("(error \"script:30001:{column}: y is not declared\")\n")
    );
}
