//! Sorts with holes, as `define-sort` makes them.

use super::error::{Refusal, Result, unsupported};
use super::operand::Type;
use crate::Sort;

/// A sort that may have holes.
#[derive(Clone, Debug)]
pub(super) enum SortPattern {
    Simple(Type),
    Parameter(usize),
    Array(Vec<SortPattern>),
    Declared(String, Vec<SortPattern>),
}

#[derive(Debug)]
pub(super) enum SortBinding {
    Declared { arity: usize },
    Defined { arity: usize, pattern: SortPattern },
    Unusable(Refusal),
}

impl SortPattern {
    pub(super) fn parts(&self) -> usize {
        match self {
            SortPattern::Simple(_) | SortPattern::Parameter(_) => 1,
            SortPattern::Array(args) | SortPattern::Declared(_, args) => {
                1 + args.iter().map(SortPattern::parts).sum::<usize>()
            }
        }
    }

    pub(super) fn filled(&self, holes: &[SortPattern]) -> SortPattern {
        let fill = |args: &[SortPattern]| args.iter().map(|arg| arg.filled(holes)).collect();
        match self {
            SortPattern::Simple(_) => self.clone(),
            SortPattern::Parameter(index) => holes[*index].clone(),
            SortPattern::Array(args) => SortPattern::Array(fill(args)),
            SortPattern::Declared(name, args) => SortPattern::Declared(name.clone(), fill(args)),
        }
    }

    pub(super) fn to_type(&self) -> Result<Type, Refusal> {
        let types = |args: &[SortPattern]| {
            args.iter().map(SortPattern::to_type).collect::<Result<Vec<_>, _>>()
        };
        Ok(Type::Term(match self {
            SortPattern::Simple(simple) => return Ok(simple.clone()),
            SortPattern::Parameter(_) => unreachable!("only a define-sort has parameters in scope"),
            SortPattern::Array(args) => match types(args)?.as_slice() {
                [Type::Term(index), Type::Term(element)] => {
                    Sort::array(index.clone(), element.clone())
                }
                _ => return Err(unsupported("arrays of Int or Real; use bit-vectors or floats")),
            },
            SortPattern::Declared(name, args) if args.is_empty() => {
                Sort::Declared(name.as_str().into())
            }
            SortPattern::Declared(name, args) => {
                let args: Vec<_> = types(args)?.iter().map(Type::to_string).collect();
                Sort::Declared(format!("({name} {})", args.join(" ")).into())
            }
        }))
    }
}
