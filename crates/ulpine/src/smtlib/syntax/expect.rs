//! The small pieces of grammar that commands, sorts and terms share.

use ulpine_term::print::is_reserved;

use super::{Lexer, Token};
use crate::smtlib::error::{Result, ScriptError, invalid};
use crate::smtlib::names::Names;
use crate::smtlib::symbol::{Symbol, decode_text};

impl Lexer<'_> {
    /// The last token, cut short if it is long.
    pub(in crate::smtlib) fn excerpt(&self) -> String {
        const SHOWN: usize = 40;
        let text = decode_text(self.text());
        match text.char_indices().nth(SHOWN) {
            Some((cut, _)) => format!("{}...", &text[..cut]),
            None => text.into(),
        }
    }

    pub(in crate::smtlib) fn expected(&self, wanted: &str) -> ScriptError {
        if self.text().is_empty() {
            return invalid("the input ends within this command: add the missing )")
                .at(self.command);
        }
        self.error(format!("expected {wanted}, but got {}", self.excerpt()))
    }

    /// Reads a command's `(`, or finds the end of the input. A run of text that is outside any
    /// command gives one error, however many tokens it has.
    pub(in crate::smtlib) fn start_command(&mut self) -> Result<bool> {
        loop {
            let error = match self.next() {
                Ok(Token::End) => return Ok(false),
                Ok(Token::Open) => {
                    (self.command, self.astray) = (self.place, false);
                    return Ok(true);
                }
                Err(error) if self.text().is_empty() => return Err(error),
                _ if self.astray => continue,
                Ok(_) => self.expected("( to start a command"),
                Err(error) => error,
            };
            self.astray = true;
            return Err(error);
        }
    }

    pub(in crate::smtlib) fn expect(&mut self, token: Token, wanted: &str) -> Result<()> {
        if self.next()? == token { Ok(()) } else { Err(self.expected(wanted)) }
    }

    pub(in crate::smtlib) fn close(&mut self) -> Result<()> {
        self.expect(Token::Close, ")")
    }

    /// The first token of a list's next item, or `None` once the list is closed.
    pub(in crate::smtlib) fn item(&mut self) -> Result<Option<Token>> {
        match self.next()? {
            Token::Close => Ok(None),
            Token::End => Err(self.expected(")")),
            token => Ok(Some(token)),
        }
    }

    /// The last token as a symbol.
    pub(in crate::smtlib) fn symbol(&self, token: Token, names: &mut Names) -> Result<Symbol> {
        match (token, self.text()) {
            (Token::Word, word) if !is_reserved(word) => Ok(names.intern(word)),
            (Token::Quoted, [_, name @ .., _]) => Ok(names.intern(name)),
            _ => Err(self.expected("a name")),
        }
    }

    pub(in crate::smtlib) fn next_symbol(&mut self, names: &mut Names) -> Result<Symbol> {
        let token = self.next()?;
        self.symbol(token, names)
    }

    /// The last token as a numeral.
    pub(in crate::smtlib) fn numeral<T: TryFrom<u64>>(&self) -> Result<T> {
        let digits = self.text();
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(self.expected("a whole number"));
        }
        let append = |sum: u64, digit: &u8| sum.checked_mul(10)?.checked_add((digit - b'0').into());
        (digits.iter().try_fold(0, append).and_then(|number| number.try_into().ok()))
            .ok_or_else(|| self.error(format!("{} is too large here", self.excerpt())))
    }

    pub(in crate::smtlib) fn next_numeral<T: TryFrom<u64>>(&mut self) -> Result<T> {
        self.next()?;
        self.numeral()
    }

    /// Skips tokens, faulty ones too, until only `depth` parentheses are open.
    pub(in crate::smtlib) fn skip_to(&mut self, depth: usize) -> Result<()> {
        while self.depth > depth {
            let token = self.next();
            if self.text().is_empty() {
                self.depth = 0;
                return Err(token.err().unwrap_or_else(|| self.expected(")")));
            }
        }
        Ok(())
    }
}
