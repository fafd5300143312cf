//! A script means the same however it was saved, and however it arrives.

use std::io::{self, Read};

use ulpine::Options;
use ulpine::smtlib::Script;

use crate::replies;

const SCRIPT: &str = "; caf\u{e9}\n(declare-const |\u{b5}| Bool)\n(assert |\u{b5}|) ; \u{b1}\n\
                      (check-sat)\n(get-value (|\u{b5}|))\n\n(assert oops)";
const REPLIES: &str = "sat\n((|\u{b5}| true))\n\
                       (error \"line 7 column 9: unknown symbol oops: declare it first\")\n";

/// Hands over one byte at a time, and then fails.
struct Trickle<'a>(&'a [u8], Option<io::ErrorKind>);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1 {
            Some(failure) if self.0.is_empty() => Err(failure.into()),
            _ => self.0.read(&mut buffer[..1]),
        }
    }
}

fn in_each_unicode_form(text: &str) -> [Vec<u8>; 5] {
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
    ]
}

#[test]
fn encodings_and_line_ends() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = SCRIPT.replace('\n', line_end);
        let mut forms = vec![text.chars().map(|c| u8::try_from(c).unwrap()).collect()];
        forms.extend(in_each_unicode_form(&text));
        forms.extend(in_each_unicode_form(&format!("\u{feff}{text}")));
        for bytes in forms {
            assert_eq!(replies(&bytes), REPLIES, "{bytes:x?}");
            let mut output = Vec::new();
            Script::new(Options::default()).run(Trickle(&bytes, None), &mut output).unwrap();
            assert_eq!(output, REPLIES.as_bytes(), "{bytes:x?}");
        }
    }
}

#[test]
fn characters_beyond_sixteen_bits() {
    for bytes in in_each_unicode_form("(echo \"\u{1d70b}\")") {
        assert_eq!(replies(bytes), "\"\u{1d70b}\"\n");
    }
}

#[test]
fn files_joined_with_their_marks() {
    assert_eq!(
        replies("\u{feff}(check-sat)\n\u{feff}(assert false)(check-sat)\x1a"),
        "sat\nunsat\n"
    );
    for empty in ["", "\u{feff}", "\n", "; nothing"] {
        assert_eq!(replies(empty), "");
    }
}

#[test]
fn a_failed_read_is_not_the_end_of_the_script() {
    for text in ["(check-sat)", "(check-sat) (assert (not", "(check-sat) stray stray"] {
        let failing = || Trickle(text.as_bytes(), Some(io::ErrorKind::TimedOut));
        let result = Script::new(Options::default()).run(failing(), io::sink());
        assert_eq!(result.unwrap_err().kind(), io::ErrorKind::TimedOut);
        assert!(Script::new(Options::default()).load(failing()).is_err());
    }
}
