//! Declarations and definitions.

use super::{Declaration, Session, Source};
use crate::smtlib::code::{Callee, Instruction, Macro};
use crate::smtlib::error::{Refusal, Result, ScriptError, invalid, unsupported};
use crate::smtlib::expander::Calls;
use crate::smtlib::names::Binding;
use crate::smtlib::operand::{Operand, Type};
use crate::smtlib::pattern::SortBinding;
use crate::smtlib::symbol::Symbol;
use crate::smtlib::syntax::{Lexer, Token, read_pattern, read_type};

impl Session {
    pub(super) fn declare_const(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        self.introduce(lexer, |session, lexer, name| session.declare(lexer, name, Vec::new()))
    }

    pub(super) fn declare_fun(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        self.introduce(lexer, |session, lexer, name| {
            lexer.expect(Token::Open, "a list of sorts, which is () for a constant")?;
            let mut domain = Vec::new();
            while let Some(token) = lexer.item()? {
                domain.push(read_type(lexer, token, &mut session.names)?);
            }
            session.declare(lexer, name, domain)
        })
    }

    pub(super) fn define_const(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        self.introduce(lexer, |session, lexer, _| session.define_value(lexer))
    }

    pub(super) fn define_fun(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        self.introduce(lexer, |session, lexer, _| {
            lexer.expect(Token::Open, "a list of parameters, which is () for a constant")?;
            let (mut parameters, mut types) = (Vec::new(), Vec::new());
            while let Some(token) = lexer.item()? {
                if token != Token::Open {
                    return Err(lexer.expected("a parameter, as in ((x Float32))"));
                }
                parameters.push(lexer.next_symbol(&mut session.names)?);
                types.push(session.next_type(lexer)?);
                lexer.close()?;
            }
            if parameters.is_empty() {
                return session.define_value(lexer);
            }
            let defined = session.names.definitions();
            (session.define_macro(lexer, &parameters, types))
                .inspect_err(|_| session.names.keep_definitions(defined))
        })
    }

    /// Gives a new name the meaning that `read` finds. If that is refused, so is each use of the
    /// name, and checks that do not depend on it keep their answers.
    fn introduce(
        &mut self,
        lexer: &mut Lexer,
        read: impl FnOnce(&mut Session, &mut Lexer, Symbol) -> Result<Binding>,
    ) -> Result<()> {
        let (name, place) = (lexer.next_symbol(&mut self.names)?, lexer.place);
        self.names.require_unused(name).map_err(|cause| cause.at(place))?;
        self.theory.memory.step().map_err(|cause| cause.at(place))?;
        let result = read(self, lexer, name);
        // A `:named` within the definition may have taken the name meanwhile.
        self.names.require_unused(name).map_err(|cause| cause.at(place))?;
        self.harm_if_refused = None;
        if let Ok(Binding::Value(Operand::Term(term))) = result {
            self.scopes.sources.push(Source { term, name: Some(name), line: self.place.line });
        }
        match result {
            Ok(binding) => self.names.define(name, binding),
            Err(error) => {
                self.names.define(name, Binding::Unusable(self.refused(name, &error).into()));
                return Err(error);
            }
        }
        Ok(())
    }

    fn refused(&self, name: Symbol, error: &ScriptError) -> Refusal {
        let message = format!("{} was refused at {}", self.names.show(name), error.place());
        if error.is_unsupported() { unsupported(message) } else { invalid(message) }
    }

    fn next_type(&mut self, lexer: &mut Lexer) -> Result<Type> {
        let token = lexer.next()?;
        read_type(lexer, token, &mut self.names)
    }

    fn declare(&mut self, lexer: &mut Lexer, name: Symbol, domain: Vec<Type>) -> Result<Binding> {
        let range = self.next_type(lexer)?;
        lexer.close()?;
        let sort = |of| if let Type::Term(sort) = of { Some(sort) } else { None };
        let domain: Option<Vec<_>> = domain.into_iter().map(sort).collect();
        let (Some(domain), Some(range)) = (domain, sort(range)) else {
            // Generated scripts declare much that they never use.
            return Ok(Binding::Unusable(Box::new(unsupported(format!(
                "{} is an unknown over Real or Int; use floats or bit-vectors",
                self.names.show(name)
            )))));
        };
        let solver = &mut self.theory.solver;
        let (declaration, binding) = if domain.is_empty() {
            let term = solver.variable(range).map_err(|error| lexer.error(error))?;
            (Declaration::Constant(term), Binding::Value(Operand::Term(term)))
        } else {
            let function = solver.function(&domain, range).map_err(|error| lexer.error(error))?;
            (Declaration::Function(function), Binding::Callee(Callee::Function(function)))
        };
        self.scopes.declarations.push((name, declaration));
        Ok(binding)
    }

    fn define_value(&mut self, lexer: &mut Lexer) -> Result<Binding> {
        let expected = self.next_type(lexer)?;
        let (token, place) = (lexer.next()?, lexer.place);
        let value = self.term(lexer, token)?;
        lexer.close()?;
        self.theory.coerce(value, &expected).map(Binding::Value).map_err(|cause| cause.at(place))
    }

    fn define_macro(
        &mut self,
        lexer: &mut Lexer,
        names: &[Symbol],
        parameters: Vec<Type>,
    ) -> Result<Binding> {
        let result = self.next_type(lexer)?;
        let (token, place) = (lexer.next()?, lexer.place);
        self.reader.read(lexer, token, names, &mut self.names, &mut self.theory)?;
        lexer.close()?;
        if !self.reader.labels.is_empty() {
            return Err(unsupported(":named within a function; name the calls of it").at(place));
        }
        self.reader.code.instructions.push(Instruction::Expect(result.clone(), place));
        let body = self.reader.code.clone();
        let samples: Vec<_> = parameters.iter().map(|of| self.theory.placeholder(of)).collect();
        match self.expander.run(&body, &samples, Calls::CheckSorts, &mut self.theory, &self.names) {
            // What is beyond the solver for the samples may not be for the real arguments.
            Err(error) if !error.is_unsupported() => Err(error),
            _ => Ok(Binding::Callee(Callee::Macro(self.expander.define(Macro {
                parameters,
                result,
                body,
            })))),
        }
    }

    pub(super) fn declare_sort(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        self.introduce_sort(lexer, |_, lexer| {
            if lexer.item()?.is_none() {
                return Ok(SortBinding::Declared { arity: 0 });
            }
            let arity = lexer.numeral()?;
            lexer.close().map(|()| SortBinding::Declared { arity })
        })
    }

    pub(super) fn define_sort(&mut self, lexer: &mut Lexer, _: &mut String) -> Result<()> {
        self.introduce_sort(lexer, |session, lexer| {
            lexer.expect(Token::Open, "a list of parameters, which may be ()")?;
            let mut parameters = Vec::new();
            while let Some(token) = lexer.item()? {
                parameters.push(lexer.symbol(token, &mut session.names)?);
            }
            let token = lexer.next()?;
            let pattern = read_pattern(lexer, token, &mut session.names, &parameters)?;
            lexer.close().map(|()| SortBinding::Defined { arity: parameters.len(), pattern })
        })
    }

    /// As [`Self::introduce`], for the names of sorts.
    fn introduce_sort(
        &mut self,
        lexer: &mut Lexer,
        read: impl FnOnce(&mut Session, &mut Lexer) -> Result<SortBinding>,
    ) -> Result<()> {
        let name = lexer.next_symbol(&mut self.names)?;
        self.names.require_unused_sort(name).map_err(|cause| cause.at(lexer.place))?;
        self.harm_if_refused = None;
        let binding = read(self, lexer).inspect_err(|error| {
            self.names.define_sort(name, SortBinding::Unusable(self.refused(name, error)));
        })?;
        self.names.define_sort(name, binding);
        Ok(())
    }
}
