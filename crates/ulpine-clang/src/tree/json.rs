//! The tokens of clang's JSON, as it writes them.
//!
//! The text is often a thousand times the size of the source, and mostly indentation. So it is
//! never held whole, and spaces are skipped by the word, which serde's readers do not do.

use std::borrow::Cow;
use std::io::{self, ErrorKind, Read};

use memchr::{memchr2, memrchr};

const CHUNK_BYTES: usize = 1 << 16;

pub(super) struct Json<R> {
    input: R,
    buffer: Vec<u8>,
    at: usize,
    /// The end of the last whole line in the buffer. No token spans lines.
    end: usize,
    filled: usize,
}

fn malformed() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "it is not the JSON that clang writes")
}

impl<R: Read> Json<R> {
    pub(super) fn new(input: R) -> Self {
        Json { input, buffer: vec![0; CHUNK_BYTES], at: 0, end: 0, filled: 0 }
    }

    /// Takes this bracket or brace, if it comes next.
    pub(super) fn takes(&mut self, mark: u8) -> io::Result<bool> {
        let is_next = self.peek()? == mark;
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    pub(super) fn expect(&mut self, mark: u8) -> io::Result<()> {
        if self.takes(mark)? { Ok(()) } else { Err(malformed()) }
    }

    /// A key, a string, a number or a truth value, as it is written.
    pub(super) fn token(&mut self) -> io::Result<&[u8]> {
        let is_string = self.peek()? == b'"';
        let rest = &self.buffer[self.at..self.end];
        let length = match is_string {
            true => string_length(rest).ok_or_else(malformed)?,
            false => rest
                .iter()
                .take_while(|it| it.is_ascii_alphanumeric() || b"+-.".contains(it))
                .count(),
        };
        self.at += length;
        if length == 0 { Err(malformed()) } else { Ok(&rest[..length]) }
    }

    /// The same, with no quotes or escapes. A list or an object has no text.
    pub(super) fn text(&mut self) -> io::Result<Cow<'_, str>> {
        if matches!(self.peek()?, b'{' | b'[') {
            return self.skip().map(|()| Cow::default());
        }
        Ok(match self.token()? {
            string if string.contains(&b'\\') => {
                Cow::Owned(serde_json::from_str(&String::from_utf8_lossy(string))?)
            }
            [b'"', text @ .., b'"'] | text => match str::from_utf8(text) {
                Ok(text) => Cow::Borrowed(text),
                Err(_) => String::from_utf8_lossy(text),
            },
        })
    }

    pub(super) fn number(&mut self) -> io::Result<u32> {
        let add = |sum: u32, digit: &u8| {
            sum.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?)
        };
        self.token()?.iter().try_fold(0, add).ok_or_else(malformed)
    }

    /// A string of the form `"0x1f"`.
    pub(super) fn address(&mut self) -> io::Result<u64> {
        u64::from_str_radix(self.text()?.trim_start_matches("0x"), 16).map_err(|_| malformed())
    }

    pub(super) fn truth(&mut self) -> io::Result<bool> {
        Ok(self.token()? == b"true")
    }

    /// Passes over any value.
    pub(super) fn skip(&mut self) -> io::Result<()> {
        let mut depth = 0;
        loop {
            if self.takes(b'{')? || self.takes(b'[')? {
                depth += 1;
            } else if depth > 0 && (self.takes(b'}')? || self.takes(b']')?) {
                depth -= 1;
            } else {
                self.token()?;
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// The first byte of the next token. Commas and colons tell us nothing.
    fn peek(&mut self) -> io::Result<u8> {
        loop {
            match self.buffer[self.at..self.end] {
                [] => self.refill()?,
                ref rest if rest.starts_with(b"        ") => self.at += 8,
                [b' ' | b'\n' | b'\r' | b',' | b':', ..] => self.at += 1,
                [byte, ..] => return Ok(byte),
            }
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.end..self.filled, 0);
        (self.at, self.end, self.filled) = (0, 0, self.filled - self.end);
        while self.end == 0 {
            if self.filled == self.buffer.len() {
                self.buffer.resize(2 * self.filled, 0);
            }
            let start = self.filled;
            match self.input.read(&mut self.buffer[start..]) {
                Ok(0) if start == 0 => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(0) => self.end = start,
                Ok(count) => {
                    self.filled += count;
                    let newline = memrchr(b'\n', &self.buffer[start..self.filled]);
                    self.end = newline.map_or(0, |at| start + at + 1);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// Of the string that begins the text, with its quotes.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr2(b'"', b'\\', text.get(at..)?)?;
        if text[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}
