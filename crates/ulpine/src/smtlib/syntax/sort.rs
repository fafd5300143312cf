//! Reads sorts, and the patterns of `define-sort`.

use super::{Lexer, Token};
use crate::smtlib::error::{Refusal, Result, invalid, unsupported};
use crate::smtlib::names::Names;
use crate::smtlib::operand::Type;
use crate::smtlib::pattern::{SortBinding, SortPattern};
use crate::smtlib::symbol::Symbol;
use crate::{Format, Sort};

/// How many sorts one sort may be made of. It keeps the recursion here and in the solver
/// shallow, and stops definitions that double a sort at each step.
const MAX_PARTS: usize = 128;

/// Reads the sort that starts with `token`.
pub(in crate::smtlib) fn read_type(
    lexer: &mut Lexer,
    token: Token,
    names: &mut Names,
) -> Result<Type> {
    let place = lexer.place;
    read_pattern(lexer, token, names, &[])?.to_type().map_err(|cause| cause.at(place))
}

/// Reads the sort that starts with `token`, in which `parameters` are holes.
pub(in crate::smtlib) fn read_pattern(
    lexer: &mut Lexer,
    token: Token,
    names: &mut Names,
    parameters: &[Symbol],
) -> Result<SortPattern> {
    SortReader { lexer, names, parameters, parts: 0 }.read(token)
}

struct SortReader<'a, 'input> {
    lexer: &'a mut Lexer<'input>,
    names: &'a mut Names,
    parameters: &'a [Symbol],
    parts: usize,
}

impl SortReader<'_, '_> {
    fn read(&mut self, token: Token) -> Result<SortPattern> {
        let place = self.lexer.place;
        let too_large = || unsupported(format!("a sort of over {MAX_PARTS} parts")).at(place);
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(too_large());
        }
        let head = if token == Token::Open { self.lexer.next()? } else { token };
        if token == Token::Open && self.lexer.text() == b"_" {
            return self.indexed();
        }
        if !matches!(head, Token::Word | Token::Quoted) {
            return Err(self.lexer.expected("a sort"));
        }
        let name = self.lexer.symbol(head, self.names)?;
        let mut args = Vec::new();
        while token == Token::Open
            && let Some(token) = self.lexer.item()?
        {
            args.push(self.read(token)?);
        }
        let pattern = self.apply(name, args).map_err(|cause| cause.at(place))?;
        if pattern.parts() > MAX_PARTS { Err(too_large()) } else { Ok(pattern) }
    }

    fn indexed(&mut self) -> Result<SortPattern> {
        let lexer = &mut *self.lexer;
        lexer.next()?;
        let sort = match lexer.text() {
            b"BitVec" => Sort::bit_vec(lexer.next_numeral()?).map_err(|e| lexer.error(e))?,
            b"FloatingPoint" => Sort::Float(lexer.next_format()?),
            _ => return Err(lexer.expected("BitVec or FloatingPoint")),
        };
        lexer.close()?;
        Ok(SortPattern::Simple(Type::Term(sort)))
    }

    fn apply(&self, name: Symbol, args: Vec<SortPattern>) -> Result<SortPattern, Refusal> {
        let shown = || self.names.show(name);
        let given = args.len();
        let takes = |arity: usize| match arity == given {
            true => Ok(()),
            false => Err(invalid(format!("{} takes {arity} sorts, but got {given}", shown()))),
        };
        if let Some(index) = self.parameters.iter().position(|&parameter| parameter == name) {
            return takes(0).map(|()| SortPattern::Parameter(index));
        }
        let simple = |simple| takes(0).map(|()| SortPattern::Simple(simple));
        let float = |format| simple(Type::Term(Sort::Float(format)));
        match (self.names.sort(name), self.names.spelling(name)) {
            (Some(SortBinding::Declared { arity }), _) => {
                takes(*arity).map(|()| SortPattern::Declared(shown(), args))
            }
            (Some(SortBinding::Defined { arity, pattern }), _) => {
                takes(*arity).map(|()| pattern.filled(&args))
            }
            (Some(SortBinding::Unusable(cause)), _) => Err(cause.clone()),
            (None, b"Array") => takes(2).map(|()| SortPattern::Array(args)),
            (None, b"Bool") => simple(Type::Term(Sort::Bool)),
            (None, b"RoundingMode") => simple(Type::Term(Sort::Rounding)),
            (None, b"Float16") => float(Format::BINARY16),
            (None, b"Float32") => float(Format::BINARY32),
            (None, b"Float64") => float(Format::BINARY64),
            (None, b"Float128") => float(Format::BINARY128),
            (None, b"Int") => simple(Type::Int),
            (None, b"Real") => simple(Type::Real),
            (None, b"String" | b"RegLan" | b"Seq" | b"Set" | b"Bag" | b"Tuple" | b"->") => {
                Err(unsupported(format!("the theory of the sort {}", shown())))
            }
            (None, _) => Err(invalid(format!("unknown sort {}: declare it first", shown()))),
        }
    }
}

impl Lexer<'_> {
    /// Two numerals: the sizes of an exponent and a significand.
    pub(super) fn next_format(&mut self) -> Result<Format> {
        let (exponent_bits, place) = (self.next_numeral()?, self.place);
        Format::new(exponent_bits, self.next_numeral()?).map_err(|error| invalid(error).at(place))
    }
}
