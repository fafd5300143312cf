//! Reads a term into postfix code, with a stack of its own in place of recursion.

use super::identifier::{Indexed, literal, number, read_indexed};
use super::{Lexer, Token, read_type};
use crate::smtlib::code::{Callee, Code, Instruction, Slot};
use crate::smtlib::error::{Place, Result, ScriptError, invalid, unsupported};
use crate::smtlib::names::{Binding, Names};
use crate::smtlib::operand::{Operand, Type};
use crate::smtlib::symbol::Symbol;
use crate::smtlib::theory::Theory;

/// A construct that waits for the term being read.
enum Open {
    Application {
        head: Callee,
        name: Symbol,
        count: u32,
        place: Place,
    },
    /// `((as const sort) …)`.
    Fill(Type, Place),
    /// A value in a `let`. Its group starts at `pending[first]` and uses slots from `first_slot`.
    Binding {
        name: Symbol,
        first: usize,
        first_slot: Slot,
    },
    /// The body of a `let`, outside of which this many locals are in scope.
    Body(usize),
    Annotation,
    /// The sort that `((as f sort) …)` promises.
    Qualified(Type, Place),
}

/// Kept between terms for its buffers.
#[derive(Default)]
pub(in crate::smtlib) struct TermReader {
    pub(in crate::smtlib) code: Code,
    /// What `:named` has named. Until the code has run, each is bound to its slot.
    pub(in crate::smtlib) labels: Vec<(Symbol, Slot)>,
    open: Vec<Open>,
    /// Variables of a `let` come into scope together, after the last of their values.
    pending: Vec<(Symbol, Slot)>,
}

impl TermReader {
    /// Reads the term that starts with `token`. The first slots are the parameters'.
    pub(in crate::smtlib) fn read(
        &mut self,
        lexer: &mut Lexer,
        token: Token,
        parameters: &[Symbol],
        names: &mut Names,
        theory: &mut Theory,
    ) -> Result<()> {
        self.code.instructions.clear();
        self.code.slots = 0;
        self.labels.clear();
        self.open.clear();
        self.pending.clear();
        let result = Reading { reader: self, lexer, names, theory }.term(token, parameters);
        names.keep_locals(0);
        result
    }
}

struct Reading<'a, 'input> {
    reader: &'a mut TermReader,
    lexer: &'a mut Lexer<'input>,
    names: &'a mut Names,
    theory: &'a mut Theory,
}

impl Reading<'_, '_> {
    fn term(&mut self, mut token: Token, parameters: &[Symbol]) -> Result<()> {
        for &parameter in parameters {
            let slot = self.reader.code.new_slot();
            self.names.bind(parameter, slot, Slot(0)).map_err(|c| c.at(self.lexer.place))?;
        }
        loop {
            token = match self.start(token)? {
                Some(inner) => {
                    self.reader.open.push(inner);
                    self.lexer.next()?
                }
                None => match self.finish()? {
                    Some(token) => token,
                    None => return Ok(()),
                },
            };
        }
    }

    fn emit(&mut self, instruction: Instruction) {
        self.reader.code.instructions.push(instruction);
    }

    /// Reads a whole term that has no terms within it, or up to the first of those.
    fn start(&mut self, token: Token) -> Result<Option<Open>> {
        let place = self.lexer.place;
        self.theory.memory.step().map_err(|cause| cause.at(place))?;
        match token {
            Token::Open => return self.compound(place),
            Token::Word | Token::Quoted => {
                let name = self.lexer.symbol(token, self.names)?;
                self.constant(name)?;
            }
            Token::Literal => {
                let value = literal(self.lexer.text(), self.theory).map_err(|c| c.at(place))?;
                self.emit(Instruction::Push(value));
            }
            Token::String => return Err(unsupported("the theory of strings").at(place)),
            _ => return Err(self.lexer.expected("a term")),
        }
        Ok(None)
    }

    fn constant(&mut self, name: Symbol) -> Result<()> {
        let place = self.lexer.place;
        let instruction = match (self.names.binding(name), self.lexer.text()) {
            (Some(Binding::Value(operand)), _) => Instruction::Push(operand),
            (Some(Binding::Slot(slot)), _) => Instruction::Load(slot),
            (Some(Binding::Callee(head)), _) => Instruction::Apply { head, name, count: 0, place },
            (Some(Binding::Unusable(cause)), _) => return Err(cause.at(place)),
            // Not standard, but scripts written for Z3 are full of these.
            (None, [b'-', digits @ ..]) if digits.first().is_some_and(u8::is_ascii_digit) => {
                Instruction::Push(number(digits, true, self.theory).map_err(|c| c.at(place))?)
            }
            (None, _) => return Err(self.unknown()),
        };
        self.emit(instruction);
        Ok(())
    }

    fn unknown(&self) -> ScriptError {
        self.lexer.error(format!("unknown symbol {}: declare it first", self.lexer.excerpt()))
    }

    fn compound(&mut self, place: Place) -> Result<Option<Open>> {
        let token = self.lexer.next()?;
        Ok(Some(match self.lexer.text() {
            b"(" => self.compound_head(place)?,
            b"!" => Open::Annotation,
            b"let" => {
                self.lexer.expect(Token::Open, "a list of bindings")?;
                self.lexer.expect(Token::Open, "a binding, as in (let ((x 1.0)) ...)")?;
                let (first, first_slot) = (self.reader.pending.len(), Slot(self.reader.code.slots));
                Open::Binding { name: self.lexer.next_symbol(self.names)?, first, first_slot }
            }
            b"_" => {
                let Indexed::Constant(value) = read_indexed(self.lexer, self.names)? else {
                    return Err(invalid("this operator needs arguments: ((_ ...) x)").at(place));
                };
                let term = self.theory.solver.constant(value);
                self.emit(Instruction::Push(Operand::Term(term)));
                return Ok(None);
            }
            b"as" => {
                let name = self.lexer.next_symbol(self.names)?;
                self.constant(name)?;
                let expected = self.qualifier()?;
                self.emit(Instruction::Expect(expected, place));
                return Ok(None);
            }
            b"forall" | b"exists" => {
                let way_out = "declare constants for the variables, or use a solver that has them";
                return Err(unsupported(format!("quantifiers; {way_out}")).at(place));
            }
            b"match" => return Err(unsupported("datatypes").at(place)),
            _ => self.application(token, place)?,
        }))
    }

    fn application(&mut self, token: Token, place: Place) -> Result<Open> {
        let name = self.lexer.symbol(token, self.names)?;
        match self.names.binding(name) {
            Some(Binding::Callee(head)) => Ok(Open::Application { head, name, count: 0, place }),
            Some(Binding::Unusable(cause)) => Err(cause.at(self.lexer.place)),
            Some(Binding::Value(_) | Binding::Slot(_)) => {
                let name = self.lexer.excerpt();
                Err(self.lexer.error(format!("{name} is a constant: write it without (")))
            }
            None if self.lexer.text() == b"lambda" => Err(unsupported("lambda terms").at(place)),
            None => Err(self.unknown()),
        }
    }

    /// Reads what follows `((`.
    fn compound_head(&mut self, place: Place) -> Result<Open> {
        self.lexer.next()?;
        match self.lexer.text() {
            b"_" => match read_indexed(self.lexer, self.names)? {
                Indexed::Operator(builtin, name) => {
                    Ok(Open::Application { head: Callee::Builtin(builtin), name, count: 0, place })
                }
                Indexed::Constant(_) => Err(invalid("a constant takes no arguments").at(place)),
            },
            b"as" => {
                let token = self.lexer.next()?;
                if self.lexer.text() == b"const" {
                    return Ok(Open::Fill(self.qualifier()?, place));
                }
                let application = self.application(token, place)?;
                let expected = self.qualifier()?;
                self.reader.open.push(Open::Qualified(expected, place));
                Ok(application)
            }
            _ => Err(self.lexer.expected("_ or as after two opening parentheses")),
        }
    }

    /// The sort that ends an `(as …)`.
    fn qualifier(&mut self) -> Result<Type> {
        let token = self.lexer.next()?;
        let sort = read_type(self.lexer, token, self.names)?;
        self.lexer.close().map(|()| sort)
    }

    /// Closes all that the last term completes. Gives the first token of the next term, if any.
    fn finish(&mut self) -> Result<Option<Token>> {
        loop {
            if let Some(Open::Application { count, .. }) = self.reader.open.last_mut() {
                *count += 1;
                if let Some(token) = self.lexer.item()? {
                    return Ok(Some(token));
                }
            }
            match self.reader.open.pop() {
                None => return Ok(None),
                Some(Open::Application { head, name, count, place }) => {
                    self.emit(Instruction::Apply { head, name, count, place });
                }
                Some(Open::Fill(array, place)) => {
                    self.lexer.close()?;
                    self.emit(Instruction::Fill(array, place));
                }
                Some(Open::Qualified(sort, place)) => self.emit(Instruction::Expect(sort, place)),
                Some(Open::Binding { name, first, first_slot }) => {
                    let next = self.finish_binding(name, first, first_slot)?;
                    self.reader.open.push(next);
                    return self.lexer.next().map(Some);
                }
                Some(Open::Body(locals)) => {
                    self.lexer.close()?;
                    self.names.keep_locals(locals);
                }
                Some(Open::Annotation) => self.attributes()?,
            }
        }
    }

    fn finish_binding(&mut self, name: Symbol, first: usize, first_slot: Slot) -> Result<Open> {
        self.lexer.close()?;
        let slot = self.reader.code.new_slot();
        self.emit(Instruction::Store(slot));
        self.reader.pending.push((name, slot));
        match self.lexer.item()? {
            Some(Token::Open) => {
                Ok(Open::Binding { name: self.lexer.next_symbol(self.names)?, first, first_slot })
            }
            Some(_) => Err(self.lexer.expected("a binding or )")),
            None => {
                let locals = self.names.locals();
                for (name, slot) in self.reader.pending.drain(first..) {
                    self.names.bind(name, slot, first_slot).map_err(|c| c.at(self.lexer.place))?;
                }
                Ok(Open::Body(locals))
            }
        }
    }

    /// Only `:named` has a meaning. The others are hints.
    fn attributes(&mut self) -> Result<()> {
        let depth = self.lexer.depth;
        let mut value_allowed = false;
        while let Some(token) = self.lexer.item()? {
            if token != Token::Keyword && !value_allowed {
                return Err(self.lexer.expected("an attribute such as :named"));
            }
            value_allowed = token == Token::Keyword && self.lexer.text() != b":named";
            if self.lexer.text() == b":named" {
                let name = self.lexer.next_symbol(self.names)?;
                self.names.require_unused(name).map_err(|cause| cause.at(self.lexer.place))?;
                let slot = self.reader.code.new_slot();
                self.reader
                    .code
                    .instructions
                    .extend([Instruction::Store(slot), Instruction::Load(slot)]);
                self.names.define(name, Binding::Slot(slot));
                self.reader.labels.push((name, slot));
            }
            self.lexer.skip_to(depth)?;
        }
        Ok(())
    }
}
