//! The stack of scopes, and what refused commands mean for the answers within them.

use super::{LastCheck, Session};
use crate::smtlib::error::{Place, Result, invalid};
use crate::smtlib::operand::Operand;
use crate::smtlib::symbol::Symbol;
use crate::smtlib::syntax::Lexer;
use crate::{Function, Term};

/// How the solver's state may differ from the script's after a refused command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Harm {
    /// An assertion is missing from this scope. `unsat` is still right, but `sat` may not be.
    Assertion,
    /// In this scope a name may not mean what the script meant. No answer is safe.
    Meaning,
    /// The scopes themselves may be out of step. No answer is safe until a reset.
    Scopes,
    /// Memory ran out, and all that would take more is skipped until a reset.
    Memory,
}

pub(super) enum Declaration {
    Constant(Term),
    Function(Function),
    Label(Operand),
}

/// A term that a command asserted or gave a name.
pub(super) struct Source {
    pub(super) term: Term,
    pub(super) name: Option<Symbol>,
    pub(super) line: u32,
}

/// What was there before a `push`.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// `(push 1000)` makes one mark, since all of its scopes but the last stay empty.
    scopes: u64,
    definitions: usize,
    declarations: usize,
    sources: usize,
    tracked: usize,
    assertions: usize,
    harm: Option<(Harm, Place)>,
}

#[derive(Default)]
pub(super) struct Scopes {
    pub(super) declarations: Vec<(Symbol, Declaration)>,
    pub(super) sources: Vec<Source>,
    /// The named assertions.
    pub(super) tracked: Vec<(Symbol, Term)>,
    /// The text of each assertion, if `:produce-assertions` is set.
    pub(super) assertions: Vec<String>,
    /// The worst harm in force, and the first refusal that did it.
    pub(super) harm: Option<(Harm, Place)>,
    pub(super) depth: u64,
    marks: Vec<Mark>,
}

impl Scopes {
    pub(super) fn out_of_memory(&self) -> bool {
        matches!(self.harm, Some((Harm::Memory, _)))
    }

    pub(super) fn note_harm(&mut self, harm: Harm, place: Place) {
        if self.harm.is_none_or(|(before, _)| before < harm) {
            self.harm = Some((harm, place));
        }
    }
}

impl Session {
    pub(super) fn push(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        let count = read_count(lexer)?;
        self.open_scopes(count);
        Ok(())
    }

    fn open_scopes(&mut self, count: u64) {
        if count == 0 {
            return;
        }
        let scopes = &mut self.scopes;
        scopes.depth += count;
        scopes.marks.push(Mark {
            scopes: count,
            definitions: self.names.definitions(),
            declarations: scopes.declarations.len(),
            sources: scopes.sources.len(),
            tracked: scopes.tracked.len(),
            assertions: scopes.assertions.len(),
            harm: scopes.harm,
        });
        self.theory.solver.push();
        self.last = LastCheck::None;
    }

    pub(super) fn pop(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        let (count, open) = (read_count(lexer)?, self.scopes.depth);
        let Some(target) = open.checked_sub(count) else {
            let message = format!("cannot pop {count} of {open} scopes: each pop needs its push");
            return Err(invalid(message).at(self.place));
        };
        while self.scopes.depth > target
            && let Some(mark) = self.scopes.marks.pop()
        {
            self.theory.solver.pop().map_err(|error| invalid(error).at(self.place))?;
            self.scopes.depth -= mark.scopes;
            let lasting = self.scopes.harm.filter(|&(harm, _)| harm >= Harm::Scopes);
            self.go_back_to(Mark { harm: lasting.or(mark.harm), ..mark });
        }
        self.open_scopes(target - self.scopes.depth);
        Ok(())
    }

    fn go_back_to(&mut self, mark: Mark) {
        let scopes = &mut self.scopes;
        scopes.tracked.truncate(mark.tracked);
        scopes.assertions.truncate(mark.assertions);
        let global = self.settings.global_declarations;
        let later = scopes.sources.split_off(mark.sources);
        scopes.sources.extend(later.into_iter().filter(|source| global && source.name.is_some()));
        if !global {
            self.names.keep_definitions(mark.definitions);
            scopes.declarations.truncate(mark.declarations);
        }
        // Declarations that outlive their scope take any doubt about them along.
        scopes.harm =
            scopes.harm.filter(|&(harm, _)| global && harm >= Harm::Meaning).or(mark.harm);
        self.last = LastCheck::None;
    }

    pub(super) fn reset_assertions(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        lexer.close()?;
        self.theory.solver.reset_assertions();
        self.scopes.marks.clear();
        self.scopes.depth = 0;
        self.go_back_to(Mark::default());
        Ok(())
    }

    pub(super) fn reset(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.close()?;
        // The option is about to go, but a client that set it is waiting.
        if self.settings.print_success {
            reply.push_str("success\n");
        }
        *self = Session { print_models: self.print_models, ..Session::new(self.options.clone()) };
        Ok(())
    }
}

/// A missing count is 1, as in every solver though not in the standard.
fn read_count(lexer: &mut Lexer) -> Result<u64> {
    if lexer.item()?.is_none() {
        return Ok(1);
    }
    let count: u32 = lexer.numeral()?;
    lexer.close().map(|()| count.into())
}
