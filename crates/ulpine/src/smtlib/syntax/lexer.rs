//! Tokens, read as they arrive: nothing past a command's last parenthesis is waited for.

use std::io::{self, Read};

use ulpine_term::print::is_symbol_byte;

use super::decode::Decoder;
use crate::smtlib::error::{Place, Result, ScriptError, invalid};
use crate::smtlib::symbol::decode_text;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
/// DOS ends a text file with this.
const CONTROL_Z: u8 = 0x1A;

/// The kind of a token. Its text stays in the [`Lexer`] until the next one is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::smtlib) enum Token {
    Open,
    Close,
    /// A simple symbol or a reserved word.
    Word,
    /// A symbol between bars.
    Quoted,
    Keyword,
    /// Anything that starts with a digit or `#`. Whoever reads its value checks its form.
    Literal,
    String,
    End,
}

pub(in crate::smtlib) struct Lexer<'a> {
    decoder: Decoder<'a>,
    ended: bool,
    failure: Option<io::Error>,
    buffer: Vec<u8>,
    /// The last token is `buffer[start..next]`.
    start: usize,
    next: usize,
    /// Where the last token starts.
    pub(in crate::smtlib) place: Place,
    /// Where `buffer[next]` is.
    cursor: Place,
    after_return: bool,
    /// How many parentheses are open.
    pub(in crate::smtlib) depth: usize,
    /// Where the last command starts.
    pub(in crate::smtlib) command: Place,
    /// Whether the last token was outside any command.
    pub(super) astray: bool,
    /// The tokens since [`Lexer::record`], on one line.
    recording: Option<String>,
}

impl<'a> Lexer<'a> {
    pub(in crate::smtlib) fn new(input: &'a mut dyn Read) -> Self {
        let place = Place { line: 1, column: 1 };
        Lexer {
            decoder: Decoder::new(input),
            ended: false,
            failure: None,
            buffer: Vec::new(),
            start: 0,
            next: 0,
            place,
            cursor: place,
            after_return: false,
            depth: 0,
            command: place,
            astray: false,
            recording: None,
        }
    }

    /// The last token as it was written.
    pub(in crate::smtlib) fn text(&self) -> &[u8] {
        &self.buffer[self.start..self.next]
    }

    pub(in crate::smtlib) fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take()
    }

    /// Starts to keep the text of tokens, from the last one on.
    pub(in crate::smtlib) fn record(&mut self) {
        self.recording = Some(decode_text(self.text()).into());
    }

    pub(in crate::smtlib) fn take_recording(&mut self) -> String {
        self.recording.take().unwrap_or_default()
    }

    pub(in crate::smtlib) fn next(&mut self) -> Result<Token> {
        let token = self.scan()?;
        if let Some(recording) = &mut self.recording {
            if token != Token::Close && !recording.ends_with('(') {
                recording.push(' ');
            }
            recording.push_str(&decode_text(&self.buffer[self.start..self.next]));
        }
        Ok(token)
    }

    fn scan(&mut self) -> Result<Token> {
        loop {
            (self.start, self.place) = (self.next, self.cursor);
            let Some(first) = self.peek() else {
                return match &self.failure {
                    Some(failure) => Err(self.error(format!("cannot read on: {failure}"))),
                    None => Ok(Token::End),
                };
            };
            self.advance(first);
            let token = match first {
                b' ' | b'\t' | b'\n' | b'\r' | b'\x0C' | CONTROL_Z => continue,
                b';' => {
                    self.take_while(|byte| byte != b'\n' && byte != b'\r');
                    continue;
                }
                b'(' => {
                    self.depth += 1;
                    return Ok(Token::Open);
                }
                b')' => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(Token::Close);
                }
                b'|' => return self.take_through(b'|').map(|()| Token::Quoted),
                b'"' => return self.finish_string().map(|()| Token::String),
                b':' => Token::Keyword,
                b'#' | b'0'..=b'9' => Token::Literal,
                _ if is_symbol_byte(first) => Token::Word,
                _ => {
                    self.finish_stray()?;
                    continue;
                }
            };
            self.take_while(is_symbol_byte);
            return Ok(token);
        }
    }

    fn finish_string(&mut self) -> Result<()> {
        self.take_through(b'"')?;
        while self.peek() == Some(b'"') {
            self.advance(b'"');
            self.take_through(b'"')?;
        }
        Ok(())
    }

    /// Passes a byte-order mark, which joined files have in their middle, and refuses the rest.
    fn finish_stray(&mut self) -> Result<()> {
        while let Some(byte) = self.peek().filter(|byte| !byte.is_ascii()) {
            self.advance(byte);
        }
        if self.text().chunks(3).all(|bytes| bytes == BYTE_ORDER_MARK) {
            self.cursor = self.place;
            return Ok(());
        }
        let stray = decode_text(self.text()).chars().next().unwrap_or_default();
        Err(self.error(format!(
            "the character {stray:?} (U+{:04X}) may only be in a comment, a string or a |symbol|",
            u32::from(stray)
        )))
    }

    fn take_through(&mut self, last: u8) -> Result<()> {
        while let Some(byte) = self.peek() {
            self.advance(byte);
            if byte == last {
                return Ok(());
            }
        }
        Err(self.error(format!("this {} is never closed", char::from(last))))
    }

    /// Takes a run of bytes within one line.
    #[inline]
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) {
        loop {
            let rest = &self.buffer[self.next..];
            let count = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
            self.next += count;
            self.cursor.column = self.cursor.column.saturating_add(count as u32);
            if self.next < self.buffer.len() || !self.refill() {
                return;
            }
        }
    }

    #[inline]
    fn advance(&mut self, byte: u8) {
        self.next += 1;
        match byte {
            b'\n' if self.after_return => {}
            b'\n' | b'\r' => {
                self.cursor = Place { line: self.cursor.line.saturating_add(1), column: 1 }
            }
            // The rest of a UTF-8 character.
            0x80..0xC0 => {}
            _ => self.cursor.column = self.cursor.column.saturating_add(1),
        }
        self.after_return = byte == b'\r';
    }

    #[inline]
    fn peek(&mut self) -> Option<u8> {
        (self.next < self.buffer.len() || self.refill()).then(|| self.buffer[self.next])
    }

    /// Keeps only the token in hand, so memory does not grow with the script.
    #[cold]
    fn refill(&mut self) -> bool {
        self.buffer.drain(..self.start);
        (self.start, self.next) = (0, self.next - self.start);
        if !self.ended {
            let result = self.decoder.read_into(&mut self.buffer);
            self.ended = !matches!(result, Ok(true));
            self.failure = result.err();
        }
        !self.ended
    }

    /// An error at the last token.
    pub(in crate::smtlib) fn error(&self, message: impl ToString) -> ScriptError {
        invalid(message).at(self.place)
    }
}
