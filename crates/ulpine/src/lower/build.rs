//! Builds lowered terms of any sort.

use super::abstraction::{Abstraction, Application, ArrayTerm, Head, Origin};
use super::lowered::{ArrayId, Lowered};
use super::tuning::READ_BUDGET;
use super::{ELEMENT_BITS, lower_sort};
use crate::limits::{Limits, Reason, cost};
use crate::rewrite::Rewriter;
use crate::term::{Args, Node, TermId, TermKind};
use crate::{BitVec, Op, Sort, Value};

pub(super) struct Builder<'a> {
    pub(super) abstraction: &'a mut Abstraction,
    pub(super) core: &'a mut Rewriter,
    pub(super) limits: &'a Limits,
    /// What may still be spent on taking reads through stores and choices.
    pub(super) read_budget: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        abstraction: &'a mut Abstraction,
        core: &'a mut Rewriter,
        limits: &'a Limits,
    ) -> Self {
        Self { abstraction, core, limits, read_budget: READ_BUDGET }
    }

    /// The user's `term`, whose arguments have become `args`.
    pub(super) fn lower(
        &mut self,
        term: TermId,
        node: &Node,
        args: &[Lowered],
    ) -> Result<Lowered, Reason> {
        Ok(match &node.kind {
            TermKind::Constant(value) => self.constant(value)?,
            TermKind::Variable(_) => {
                let variable = self.unknown(lower_sort(&node.sort));
                self.abstraction.origins.insert(variable, Origin::Variable(term));
                variable
            }
            TermKind::Call(function) => {
                self.application(Head::Function(*function), args, lower_sort(&node.sort))
            }
            TermKind::Fill => Lowered::Array(
                self.abstraction.intern(ArrayTerm::Fill(args[0]), lower_sort(&node.sort)),
            ),
            TermKind::Apply(Op::Select) => self.read(args[0].array(), args[1])?,
            TermKind::Apply(Op::Store) => {
                Lowered::Array(self.store(args[0].array(), args[1], args[2]))
            }
            TermKind::Apply(Op::Ite) => self.ite(args[0].scalar(), args[1], args[2]),
            TermKind::Apply(Op::Equal) => Lowered::Scalar(self.equal(args[0], args[1])?),
            TermKind::Apply(Op::Distinct) => Lowered::Scalar(self.distinct(args)?),
            TermKind::Apply(op) => {
                let args: Args = args.iter().map(|arg| arg.scalar()).collect();
                Lowered::Scalar(self.with_open_result(*op, &args))
            }
        })
    }

    pub(super) fn sort(&self, term: Lowered) -> &Sort {
        match term {
            Lowered::Scalar(term) => self.core.sort(term),
            Lowered::Array(array) => self.abstraction.sort(array),
        }
    }

    pub(super) fn is_constant(&self, term: Lowered) -> bool {
        matches!(term, Lowered::Scalar(term) if self.core.value(term).is_some())
    }

    pub(super) fn truth(&self, condition: TermId) -> Option<bool> {
        self.core.value(condition).map(|value| *value.boolean())
    }

    pub(super) fn constant(&mut self, value: &Value) -> Result<Lowered, Reason> {
        Ok(match value {
            Value::Element(_, number) => {
                Lowered::Scalar(self.core.constant(BitVec::wrapping(ELEMENT_BITS, *number)))
            }
            Value::Array(array) => {
                let default = self.constant(array.default_element())?;
                let mut built =
                    self.abstraction.intern(ArrayTerm::Fill(default), lower_sort(&array.sort()));
                for (index, element) in array.entries() {
                    self.limits.charge(cost::REWRITE)?;
                    let (index, element) = (self.constant(index)?, self.constant(element)?);
                    built = self.store(built, index, element);
                }
                Lowered::Array(built)
            }
            _ => Lowered::Scalar(self.core.constant(value.clone())),
        })
    }

    pub(super) fn unknown(&mut self, sort: Sort) -> Lowered {
        match sort {
            Sort::Array(_) => Lowered::Array(
                self.abstraction.intern(ArrayTerm::Free(self.abstraction.next_array()), sort),
            ),
            _ => Lowered::Scalar(self.core.variable(sort)),
        }
    }

    /// The unknown that stands for the result of `head` on `args`.
    pub(super) fn application(&mut self, head: Head, args: &[Lowered], sort: Sort) -> Lowered {
        let application = Application { head, args: args.into() };
        if let Some(&result) = self.abstraction.results.get(&application) {
            return result;
        }
        let result = self.unknown(sort);
        self.abstraction.origins.insert(result, Origin::Application(application.clone()));
        self.abstraction.results.insert(application, result);
        result
    }

    fn store(&mut self, below: ArrayId, index: Lowered, element: Lowered) -> ArrayId {
        let (next, sort) = (self.abstraction.next_array(), self.abstraction.sort(below).clone());
        let array = self.abstraction.intern(ArrayTerm::Store { below, index, element }, sort);
        if array == next && self.is_constant(index) {
            self.abstraction.constant_stores.push(array, below, Some(index));
        }
        array
    }

    pub(super) fn ite(&mut self, condition: TermId, then: Lowered, otherwise: Lowered) -> Lowered {
        match (self.truth(condition), then) {
            _ if then == otherwise => then,
            (Some(true), _) => then,
            (Some(false), _) => otherwise,
            (None, Lowered::Scalar(then)) => {
                Lowered::Scalar(self.core.make(Op::Ite, &[condition, then, otherwise.scalar()]))
            }
            (None, Lowered::Array(then)) => {
                let definition = ArrayTerm::Ite { condition, then, otherwise: otherwise.array() };
                Lowered::Array(
                    self.abstraction.intern(definition, self.abstraction.sort(then).clone()),
                )
            }
        }
    }

    pub(super) fn equal(&mut self, a: Lowered, b: Lowered) -> Result<TermId, Reason> {
        let (first, second) = match a {
            _ if a == b => return Ok(self.core.constant(true)),
            Lowered::Scalar(a) => return Ok(self.core.make(Op::Equal, &[a, b.scalar()])),
            Lowered::Array(a) => (a, b.array()),
        };
        let index_sort = self.abstraction.parts(first).0.clone();
        // An array of two elements is a pair: comparing both is no more than a witness costs.
        if index_sort.cardinality() != Some(2)
            || matches!(self.abstraction.parts(first).1, Sort::Array(_))
        {
            return Ok(self.application(Head::Equal, &[a.min(b), a.max(b)], Sort::Bool).scalar());
        }
        let mut agreements = Vec::new();
        for n in 0..2 {
            let index = self.constant(&index_sort.nth_value(n))?;
            agreements.push(self.agree_at(first, second, index)?);
        }
        Ok(self.core.make(Op::And, &agreements))
    }

    pub(super) fn agree_at(
        &mut self,
        a: ArrayId,
        b: ArrayId,
        index: Lowered,
    ) -> Result<TermId, Reason> {
        let elements = [self.read(a, index)?, self.read(b, index)?];
        self.equal(elements[0], elements[1])
    }

    pub(super) fn differ(&mut self, a: Lowered, b: Lowered) -> Result<TermId, Reason> {
        let equal = self.equal(a, b)?;
        Ok(self.core.not(equal))
    }

    pub(super) fn implication(&mut self, mut premises: Vec<TermId>, conclusion: TermId) -> TermId {
        premises.retain(|&premise| self.truth(premise) != Some(true));
        if premises.is_empty() {
            return conclusion;
        }
        premises.push(self.core.not(conclusion));
        let broken = self.core.make(Op::And, &premises);
        self.core.not(broken)
    }
}
