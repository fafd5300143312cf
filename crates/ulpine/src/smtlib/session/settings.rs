//! Options, information and the other commands that leave the assertions alone.

use std::time::Duration;

use super::{Harm, LastCheck, Session};
use crate::Reason;
use crate::smtlib::error::{Result, invalid};
use crate::smtlib::print;
use crate::smtlib::symbol::decode_text;
use crate::smtlib::syntax::{Lexer, Token};

#[derive(Default)]
pub(super) struct Settings {
    pub(super) print_success: bool,
    pub(super) global_declarations: bool,
    pub(super) produce_assertions: bool,
    /// These cost nothing until they are asked for, so the flags are only kept for `get-option`.
    produce_models: bool,
    produce_assignments: bool,
    produce_unsat_cores: bool,
    produce_unsat_assumptions: bool,
}

impl Settings {
    fn flag(&mut self, keyword: &[u8]) -> Option<&mut bool> {
        Some(match keyword {
            b":print-success" => &mut self.print_success,
            b":global-declarations" | b":global-decls" => &mut self.global_declarations,
            b":produce-assertions" | b":interactive-mode" => &mut self.produce_assertions,
            b":produce-models" => &mut self.produce_models,
            b":produce-assignments" => &mut self.produce_assignments,
            b":produce-unsat-cores" => &mut self.produce_unsat_cores,
            b":produce-unsat-assumptions" => &mut self.produce_unsat_assumptions,
            _ => return None,
        })
    }
}

impl Session {
    /// Every theory is always there, so a script is judged by what it uses.
    pub(super) fn set_logic(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        lexer.next_symbol(&mut self.names)?;
        lexer.close()
    }

    pub(super) fn set_option(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.expect(Token::Keyword, "an option such as :produce-models")?;
        let keyword = lexer.text().to_vec();
        if keyword.starts_with(b":global-decl") {
            self.harm_if_refused = Some(Harm::Scopes);
        }
        if let Some(flag) = self.settings.flag(&keyword) {
            lexer.next()?;
            let value = match lexer.text() {
                b"true" => true,
                b"false" => false,
                _ => return Err(lexer.expected("true or false")),
            };
            return lexer.close().map(|()| *flag = value);
        }
        let options = self.theory.solver.options_mut();
        match &keyword[..] {
            b":random-seed" => options.seed = lexer.next_numeral()?,
            // In milliseconds, and 0 is none, as in Z3. It cannot loosen the caller's limit.
            b":timeout" => {
                let asked = Some(Duration::from_millis(lexer.next_numeral()?));
                let limits = [asked.filter(|limit| !limit.is_zero()), self.options.timeout];
                options.timeout = limits.into_iter().flatten().min();
            }
            // These ask for what is so already: there are no diagnostics, and models are checked.
            b":diagnostic-output-channel"
            | b":verbosity"
            | b":incremental"
            | b":check-models"
            | b":fp-exp" => return lexer.skip_to(0),
            _ => return decline(lexer, reply),
        }
        lexer.close()
    }

    pub(super) fn get_option(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.expect(Token::Keyword, "an option such as :produce-models")?;
        let options = self.theory.solver.options_mut();
        *reply = match (self.settings.flag(lexer.text()), lexer.text()) {
            (Some(flag), _) => format!("{flag}\n"),
            (_, b":random-seed") => format!("{}\n", options.seed),
            (_, b":timeout") => format!("{}\n", options.timeout.unwrap_or_default().as_millis()),
            _ => return decline(lexer, reply),
        };
        lexer.close()
    }

    pub(super) fn get_info(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.expect(Token::Keyword, "a keyword such as :version")?;
        let value = match (lexer.text(), &self.last) {
            (b":name", _) => print::string("Ulpine"),
            (b":version", _) => print::string(env!("CARGO_PKG_VERSION")),
            (b":authors", _) => print::string("The Ulpine contributors"),
            (b":error-behavior", _) => "continued-execution".into(),
            (b":assertion-stack-levels", _) => self.scopes.depth.to_string(),
            (b":all-statistics", _) => {
                let counts = self.theory.solver.statistics();
                let counts: Vec<_> = counts.map(|(name, n)| format!(":{name} {n}")).collect();
                format!("({})", counts.join(" "))
            }
            (b":reason-unknown", LastCheck::Unknown(reason)) => match reason {
                Reason::Timeout => "timeout".into(),
                Reason::Work => "resourceout".into(),
                Reason::Memory => "memout".into(),
                Reason::Interrupted => "interrupted".into(),
                Reason::Incomplete(why) => format!("(incomplete {})", print::string(why)),
            },
            (b":reason-unknown", _) => {
                return Err(
                    lexer.error("there is no reason: it needs a check that answered unknown")
                );
            }
            _ => return decline(lexer, reply),
        };
        *reply = format!("({} {value})\n", lexer.excerpt());
        lexer.close()
    }

    pub(super) fn get_assertions(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.close()?;
        if !self.settings.produce_assertions {
            let message =
                "assertions are not kept: start with (set-option :produce-assertions true)";
            return Err(invalid(message).at(self.place));
        }
        *reply = format!("({})\n", self.scopes.assertions.join(" "));
        Ok(())
    }

    pub(super) fn echo(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.expect(Token::String, "a string")?;
        *reply = format!("{}\n", decode_text(lexer.text()));
        lexer.close()
    }
}

/// The standard's reply to an option or a question that a solver does not know. It is no error.
fn decline(lexer: &mut Lexer, reply: &mut String) -> Result<()> {
    reply.push_str("unsupported\n");
    lexer.skip_to(0)
}
