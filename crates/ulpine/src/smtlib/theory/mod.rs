//! The meaning of SMT-LIB's operators, in terms of the solver's.

mod arithmetic;
mod builtin;
mod float;
mod number;
mod order;
mod word;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use arithmetic::Arithmetic;
pub(super) use builtin::Builtin;
pub(super) use word::WordOp;

use super::error::{Refusal, invalid};
use super::memory::MemoryLimit;
use super::operand::{Operand, Type};
use crate::{Function, Op, Options, Solver, Sort, Term, Value};
use number::Numbers;
use order::{OpenReals, Relation};

type Result<T> = std::result::Result<T, Refusal>;
type Arguments = SmallVec<[Term; 4]>;

/// The solver, and what the front end knows beside it.
pub(super) struct Theory {
    pub(super) solver: Solver,
    pub(super) memory: MemoryLimit,
    numbers: Numbers,
    open_reals: OpenReals,
    placeholders: FxHashMap<Sort, Term>,
}

impl Theory {
    pub(super) fn new(options: &Options) -> Theory {
        Theory {
            solver: Solver::new(options.clone()),
            memory: MemoryLimit::new(options),
            numbers: Numbers::default(),
            open_reals: OpenReals::default(),
            placeholders: FxHashMap::default(),
        }
    }

    pub(super) fn apply(&mut self, builtin: Builtin, args: &[Operand]) -> Result<Operand> {
        let term = match (builtin, args) {
            (Builtin::Arithmetic(op), _) => return self.arithmetic(op, args),
            (
                Builtin::Plain(Op::Ite),
                &[Operand::Term(test), Operand::Number(a), Operand::Number(b)],
            ) => {
                return self.choose_number(test, a, b);
            }
            (Builtin::Chain(Op::Equal), [Operand::Number(_), ..]) => {
                self.compare_chain(Relation::Equal, args)?
            }
            (Builtin::Plain(Op::Distinct), [Operand::Number(_), ..]) => {
                self.distinct_numbers(args)?
            }
            (Builtin::ToFloat(format), _) => self.convert_to_float(format, args)?,
            _ => self.apply_to_terms(builtin, &terms(args)?)?,
        };
        Ok(Operand::Term(term))
    }

    fn apply_to_terms(&mut self, builtin: Builtin, args: &[Term]) -> Result<Term> {
        match (builtin, args) {
            (Builtin::Truth(truth), []) => Ok(self.solver.constant(truth)),
            (Builtin::Mode(mode), []) => Ok(self.solver.constant(mode)),
            (Builtin::Truth(_) | Builtin::Mode(_), _) => Err(invalid("it takes no arguments")),
            (Builtin::Plain(Op::And | Op::Or), []) => Err(invalid("it needs arguments")),
            (Builtin::Flipped(op) | Builtin::FlippedChain(op), &[a, b]) => self.op(op, &[b, a]),
            (Builtin::Chain(op) | Builtin::FlippedChain(op), [_, _, _, ..]) => {
                let flip = usize::from(matches!(builtin, Builtin::FlippedChain(_)));
                let links = args.windows(2).map(|pair| self.op(op, &[pair[flip], pair[1 - flip]]));
                let links = links.collect::<Result<Arguments>>()?;
                self.op(Op::And, &links)
            }
            (Builtin::LeftAssociative(op), [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().try_fold(*first, |left, &right| self.op(op, &[left, right]))
            }
            (Builtin::RightAssociative(op), [rest @ .., last]) if !rest.is_empty() => {
                rest.iter().try_rfold(*last, |right, &left| self.op(op, &[left, right]))
            }
            (Builtin::Inverted(op), _) => {
                let upright = self.op(op, args)?;
                self.op(Op::BvNot, &[upright])
            }
            (Builtin::Word(op), _) => self.word_op(op, args),
            (Builtin::Fields, _) => self.float_of_fields(args),
            // If the count of arguments is wrong, the solver says what it expected.
            (
                Builtin::Plain(op)
                | Builtin::Flipped(op)
                | Builtin::Chain(op)
                | Builtin::FlippedChain(op)
                | Builtin::LeftAssociative(op)
                | Builtin::RightAssociative(op),
                _,
            ) => self.op(op, args),
            (Builtin::ToFloat(_) | Builtin::Arithmetic(_), _) => {
                unreachable!("these may take numbers")
            }
        }
    }

    pub(super) fn call(&mut self, function: Function, args: &[Operand]) -> Result<Operand> {
        Ok(Operand::Term(self.solver.call(function, &terms(args)?)?))
    }

    /// `((as const array) element)`.
    pub(super) fn fill(&mut self, array: &Type, element: Operand) -> Result<Operand> {
        let Type::Term(Sort::Array(parts)) = array else {
            return Err(invalid(format!("const needs an array sort, but got {array}")));
        };
        let element = self.term_of(element, parts.1.clone())?;
        Ok(Operand::Term(self.solver.constant_array(parts.0.clone(), element)?))
    }

    /// The same value in the expected type. Only an integer changes, to a real.
    pub(super) fn coerce(&mut self, operand: Operand, expected: &Type) -> Result<Operand> {
        match (self.type_of(operand), expected) {
            (found, _) if found == *expected => Ok(operand),
            (Type::Int, Type::Real) => self.arithmetic(Arithmetic::ToReal, &[operand]),
            (found, _) => Err(invalid(format!("expected the sort {expected}, but got {found}"))),
        }
    }

    pub(super) fn term_of(&mut self, operand: Operand, sort: Sort) -> Result<Term> {
        Ok(terms(&[self.coerce(operand, &Type::Term(sort))?])?[0])
    }

    pub(super) fn type_of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Term(term) => Type::Term(self.sort(term).clone()),
            Operand::Number(number) => self.numbers.type_of(number),
        }
    }

    /// Something of this type, with which to check the sorts in a definition.
    pub(super) fn placeholder(&mut self, of: &Type) -> Operand {
        let Type::Term(sort) = of else { return self.numbers.one(of) };
        let fresh =
            || self.solver.variable(sort.clone()).expect("sorts are checked as they are read");
        Operand::Term(*self.placeholders.entry(sort.clone()).or_insert_with(fresh))
    }

    fn op(&mut self, op: Op, args: &[Term]) -> Result<Term> {
        Ok(self.solver.apply(op, args)?)
    }

    fn sort(&self, term: Term) -> &Sort {
        self.solver.sort(term).expect("a script has one solver")
    }

    /// The value of a term that is written as a value.
    fn literal(&self, term: Term) -> Option<&Value> {
        self.solver.terms().value(self.solver.id(term).ok()?)
    }

    fn mismatch(&self, expected: &str, args: impl IntoIterator<Item = Operand>) -> Refusal {
        const SHOWN: usize = 6;
        let found: Vec<_> =
            args.into_iter().take(SHOWN).map(|a| self.type_of(a).to_string()).collect();
        let found = if found.is_empty() { "no argument".into() } else { found.join(", ") };
        invalid(format!("expected {expected}, but got {found}"))
    }
}

fn terms(args: &[Operand]) -> Result<Arguments> {
    let mut terms = Arguments::new();
    for arg in args {
        let Operand::Term(term) = arg else {
            return Err(invalid(
                "a number does not fit here: write ((_ to_fp 8 24) RNE 1.5) for a float, \
                 or (_ bv1 32) for a bit-vector",
            ));
        };
        terms.push(*term);
    }
    Ok(terms)
}
