//! The commands, and the state that they change.

mod check;
mod declare;
mod explain;
mod model;
mod scopes;
mod settings;
mod values;
mod wording;

use super::error::{Place, Result, ScriptError, unsupported};
use super::expander::{Calls, Expander};
use super::names::{Binding, Names};
use super::operand::Operand;
use super::symbol::{Symbol, decode_text};
use super::syntax::{Lexer, TermReader, Token};
use super::theory::Theory;
use crate::{Options, Reason, Sort, Term};
use scopes::{Declaration, Harm, Scopes, Source};
use settings::Settings;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Answer,
    /// Skip the commands that only ask.
    Load,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    More,
    Finished,
}

/// The assumptions of a check, each with its text.
type Assumptions = Vec<(String, Term)>;

/// What the script was told by the last check, while that still describes its assertions.
enum LastCheck {
    None,
    Sat,
    Unsat(Assumptions),
    Unknown(Reason),
}

/// Reads the rest of its command and carries it out. With no reply of its own, it is `success`.
type Command = fn(&mut Session, &mut Lexer, &mut String) -> Result<()>;

pub(super) struct Session {
    pub(super) print_models: bool,
    /// What `(reset)` goes back to.
    options: Options,
    settings: Settings,
    pub(super) theory: Theory,
    names: Names,
    reader: TermReader,
    expander: Expander,
    scopes: Scopes,
    last: LastCheck,
    /// Where the running command starts.
    place: Place,
    /// What it would mean for later checks if the running command were refused now.
    harm_if_refused: Option<Harm>,
    /// Whether the running command only asks a question.
    asking: bool,
}

impl Session {
    pub(super) fn new(options: Options) -> Session {
        Session {
            print_models: false,
            theory: Theory::new(&options),
            options,
            settings: Settings::default(),
            names: Names::default(),
            reader: TermReader::default(),
            expander: Expander::default(),
            scopes: Scopes::default(),
            last: LastCheck::None,
            place: Place::default(),
            harm_if_refused: None,
            asking: false,
        }
    }

    pub(super) fn variables(&self) -> Vec<(String, Term)> {
        let variable = |(name, declaration): &(Symbol, Declaration)| match declaration {
            Declaration::Constant(term) => {
                Some((decode_text(self.names.spelling(*name)).into(), *term))
            }
            _ => None,
        };
        self.scopes.declarations.iter().filter_map(variable).collect()
    }

    /// Runs one command. If it is refused, the rest of it is skipped.
    pub(super) fn step(
        &mut self,
        lexer: &mut Lexer,
        mode: Mode,
        reply: &mut String,
    ) -> Result<Step> {
        self.harm_if_refused = Some(Harm::Scopes);
        let step = match self.command(lexer, mode, reply) {
            Ok(None) => return Ok(Step::Finished),
            Ok(Some(step)) => step,
            Err(error) => self.recover(lexer, error, mode).map(|()| Step::More)?,
        };
        if reply.is_empty() && self.settings.print_success {
            reply.push_str("success\n");
        }
        Ok(step)
    }

    fn recover(&mut self, lexer: &mut Lexer, error: ScriptError, mode: Mode) -> Result<()> {
        lexer.take_recording();
        let harm = match lexer.skip_to(0) {
            // A command that never ends has consumed all that came after it.
            Err(_) => Some(Harm::Scopes),
            Ok(()) if error.is_out_of_memory() && !self.asking => Some(Harm::Memory),
            Ok(()) => self.harm_if_refused,
        };
        if let Some(harm) = harm {
            self.scopes.note_harm(harm, error.place());
            self.last = LastCheck::None;
        }
        // The script is not at fault, and its next check will tell.
        if harm == Some(Harm::Memory) && mode == Mode::Answer { Ok(()) } else { Err(error) }
    }

    /// Gives `None` at the end of the input.
    fn command(
        &mut self,
        lexer: &mut Lexer,
        mode: Mode,
        reply: &mut String,
    ) -> Result<Option<Step>> {
        if !lexer.start_command()? {
            return Ok(None);
        }
        self.place = lexer.command;
        lexer.expect(Token::Word, "a command")?;
        let name = lexer.text();
        let step = if name == b"exit" { Step::Finished } else { Step::More };
        self.asking =
            name.starts_with(b"get-") || name.starts_with(b"check-sat") || name == b"echo";
        let command;
        (command, self.harm_if_refused) = match Self::named(name) {
            _ if self.asking && mode == Mode::Load => (Self::skip as Command, None),
            Some((_, Some(_))) if self.scopes.out_of_memory() && name != b"reset" => {
                (Self::skip as Command, None)
            }
            Some(known) => known,
            None => (Self::unknown as Command, (!self.asking).then_some(Harm::Scopes)),
        };
        command(self, lexer, reply).map(|()| Some(step))
    }

    /// A command, and the harm that its refusal does.
    fn named(name: &[u8]) -> Option<(Command, Option<Harm>)> {
        use Harm::{Assertion, Meaning, Scopes};
        Some(match name {
            b"assert" => (Self::assert, Some(Assertion)),
            b"declare-const" => (Self::declare_const, Some(Meaning)),
            b"declare-fun" => (Self::declare_fun, Some(Meaning)),
            b"declare-sort" => (Self::declare_sort, Some(Meaning)),
            b"define-const" => (Self::define_const, Some(Meaning)),
            b"define-fun" => (Self::define_fun, Some(Meaning)),
            b"define-sort" => (Self::define_sort, Some(Meaning)),
            b"define-fun-rec"
            | b"define-funs-rec"
            | b"declare-datatype"
            | b"declare-datatypes"
            | b"declare-sort-parameter" => (Self::beyond, Some(Meaning)),
            b"push" => (Self::push, Some(Scopes)),
            b"pop" => (Self::pop, Some(Scopes)),
            b"reset" => (Self::reset, Some(Scopes)),
            b"reset-assertions" => (Self::reset_assertions, Some(Scopes)),
            b"check-sat" => (Self::check_sat, None),
            b"check-sat-assuming" => (Self::check_sat_assuming, None),
            b"get-unsat-core" => (Self::get_unsat_core, None),
            b"get-unsat-assumptions" => (Self::get_unsat_assumptions, None),
            b"get-model" => (Self::get_model, None),
            b"get-value" => (Self::get_value, None),
            b"get-assignment" => (Self::get_assignment, None),
            b"get-assertions" => (Self::get_assertions, None),
            b"get-proof" => (Self::beyond, None),
            b"get-info" => (Self::get_info, None),
            b"get-option" => (Self::get_option, None),
            b"set-option" => (Self::set_option, None),
            b"set-logic" => (Self::set_logic, None),
            b"set-info" => (Self::skip, None),
            b"echo" => (Self::echo, None),
            b"exit" => (|_, lexer, _| lexer.close(), None),
            _ => return None,
        })
    }

    fn skip(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        lexer.skip_to(0)
    }

    fn unknown(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        Err(lexer.error(format!("{} is not a command of SMT-LIB 2.6", lexer.excerpt())))
    }

    fn beyond(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        Err(unsupported(format!("the command {}", lexer.excerpt())).at(lexer.place))
    }

    fn assert(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        let token = lexer.next()?;
        if self.settings.produce_assertions {
            lexer.record();
        }
        let term = self.condition(lexer, token)?;
        let text = lexer.take_recording();
        lexer.close()?;
        let mut labels = self.reader.labels.iter();
        let label = labels.rfind(|(_, slot)| self.expander.slot(*slot) == Operand::Term(term));
        let solver = &mut self.theory.solver;
        if let Some(&(name, _)) = label {
            self.scopes.tracked.push((name, term));
            solver.assert_tracked(term)
        } else {
            solver.assert(term)
        }
        .map_err(|error| lexer.error(error))?;
        self.scopes.sources.push(Source { term, name: None, line: self.place.line });
        if self.settings.produce_assertions {
            self.scopes.assertions.push(text);
        }
        self.last = LastCheck::None;
        Ok(())
    }

    fn condition(&mut self, lexer: &mut Lexer, token: Token) -> Result<Term> {
        let place = lexer.place;
        let operand = self.term(lexer, token)?;
        self.theory.term_of(operand, Sort::Bool).map_err(|cause| cause.at(place))
    }

    /// Reads and builds the term that starts with `token`, and defines its `:named` labels.
    fn term(&mut self, lexer: &mut Lexer, token: Token) -> Result<Operand> {
        let Session { reader, expander, theory, names, scopes, .. } = self;
        let defined = names.definitions();
        let operand = (reader.read(lexer, token, &[], names, theory))
            .and_then(|()| expander.run(&reader.code, &[], Calls::Expand, theory, names))
            .inspect_err(|_| names.keep_definitions(defined))?;
        for &(name, slot) in &reader.labels {
            let value = expander.slot(slot);
            names.define(name, Binding::Value(value));
            scopes.declarations.push((name, Declaration::Label(value)));
        }
        Ok(operand)
    }
}
