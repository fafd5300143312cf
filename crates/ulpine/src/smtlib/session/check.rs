//! Checks, and the reasons for an `unsat`.

use rustc_hash::FxHashSet;

use super::{Assumptions, Harm, LastCheck, Session};
use crate::smtlib::error::{Result, invalid};
use crate::smtlib::syntax::{Lexer, Token};
use crate::{Answer, Error, Reason, Term};

impl Session {
    pub(super) fn check_sat(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        self.last = LastCheck::None;
        lexer.close()?;
        self.check(Vec::new(), reply)
    }

    pub(super) fn check_sat_assuming(
        &mut self,
        lexer: &mut Lexer,
        reply: &mut String,
    ) -> Result<()> {
        self.last = LastCheck::None;
        match self.assumptions(lexer) {
            Ok(assumptions) => self.check(assumptions, reply),
            // Their names may be among the declarations that were skipped.
            Err(error) if error.is_out_of_memory() || self.scopes.out_of_memory() => {
                lexer.take_recording();
                lexer.skip_to(0)?;
                self.announce(Answer::Unknown(Reason::Memory), Vec::new(), reply)
            }
            Err(error) => Err(error),
        }
    }

    fn assumptions(&mut self, lexer: &mut Lexer) -> Result<Assumptions> {
        lexer.expect(Token::Open, "a list of assumptions")?;
        let mut assumptions = Vec::new();
        while let Some(token) = lexer.item()? {
            lexer.record();
            let term = self.condition(lexer, token)?;
            assumptions.push((lexer.take_recording(), term));
        }
        lexer.close().map(|()| assumptions)
    }

    fn check(&mut self, assumptions: Assumptions, reply: &mut String) -> Result<()> {
        let doubt = |place| {
            Answer::Unknown(Reason::Incomplete(format!("the command at {place} was refused")))
        };
        let answer = match self.scopes.harm {
            Some((Harm::Memory, _)) => Answer::Unknown(Reason::Memory),
            Some((Harm::Meaning | Harm::Scopes, place)) => doubt(place),
            harm => {
                let terms: Vec<_> = assumptions.iter().map(|&(_, term)| term).collect();
                let answer = self.theory.solver.check_assuming(&terms);
                match (answer.map_err(|error| invalid(error).at(self.place))?, harm) {
                    (Answer::Sat, Some((_, place))) => doubt(place),
                    (answer, _) => answer,
                }
            }
        };
        self.announce(answer, assumptions, reply)
    }

    fn announce(
        &mut self,
        answer: Answer,
        assumptions: Assumptions,
        reply: &mut String,
    ) -> Result<()> {
        let word;
        (word, self.last) = match answer {
            Answer::Sat => ("sat\n", LastCheck::Sat),
            Answer::Unsat => ("unsat\n", LastCheck::Unsat(assumptions)),
            Answer::Unknown(reason) => ("unknown\n", LastCheck::Unknown(reason)),
        };
        reply.push_str(word);
        if self.print_models && matches!(self.last, LastCheck::Sat) {
            self.write_model(reply)?;
        }
        Ok(())
    }

    pub(super) fn get_unsat_core(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.close()?;
        let refuse = |error| invalid(error).at(self.place);
        let LastCheck::Unsat(_) = self.last else { return Err(refuse(Error::NoCore)) };
        let core = self.theory.solver.unsat_core().map_err(refuse)?;
        let named = self.scopes.tracked.iter().map(|&(name, term)| (self.names.show(name), term));
        *reply = list_of(core, named);
        Ok(())
    }

    pub(super) fn get_unsat_assumptions(
        &mut self,
        lexer: &mut Lexer,
        reply: &mut String,
    ) -> Result<()> {
        lexer.close()?;
        let refuse = |error| invalid(error).at(self.place);
        let LastCheck::Unsat(assumptions) = &self.last else { return Err(refuse(Error::NoCore)) };
        let core = self.theory.solver.unsat_assumptions().map_err(refuse)?;
        *reply = list_of(core, assumptions.iter().cloned());
        Ok(())
    }
}

/// The first name that each term of the core has.
fn list_of(core: Vec<Term>, named: impl Iterator<Item = (String, Term)>) -> String {
    let mut core: FxHashSet<_> = core.into_iter().collect();
    let names: Vec<_> = named.filter(|(_, term)| core.remove(term)).map(|(name, _)| name).collect();
    format!("({})\n", names.join(" "))
}
