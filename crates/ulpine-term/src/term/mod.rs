//! Terms, shared in a directed acyclic graph.

mod cone;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::{Error, Op, Sort, Value};

/// A term's place in its [`Terms`]. Arguments come before the terms that use them, so
/// ascending order is an order of evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    pub(crate) fn at(index: usize) -> TermId {
        TermId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An uninterpreted function's place in its [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Args = SmallVec<[TermId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Constant(Value),
    /// Holds its own id, which keeps variables of one sort apart.
    Variable(TermId),
    Apply(Op),
    Call(FunctionId),
    /// The array that holds its one argument at every index.
    Fill,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: TermKind,
    pub sort: Sort,
    pub args: Args,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub domain: Vec<Sort>,
    pub range: Sort,
}

/// A store of well-sorted terms in which equal terms have equal ids. It never simplifies.
#[derive(Debug, Default)]
pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    functions: Vec<Signature>,
}

impl std::ops::Index<TermId> for Terms {
    type Output = Node;

    fn index(&self, term: TermId) -> &Node {
        &self.nodes[term.index()]
    }
}

impl Terms {
    #[allow(clippy::len_without_is_empty, reason = "nothing asks whether a store is empty")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn intern(&mut self, kind: TermKind, sort: Sort, args: &[TermId]) -> TermId {
        TermId(self.nodes.insert_full(Node { kind, sort, args: Args::from_slice(args) }).0 as u32)
    }

    pub fn constant(&mut self, value: impl Into<Value>) -> TermId {
        let value = value.into();
        let sort = value.sort();
        self.intern(TermKind::Constant(value), sort, &[])
    }

    pub fn variable(&mut self, sort: Sort) -> TermId {
        self.intern(TermKind::Variable(TermId(self.len() as u32)), sort, &[])
    }

    pub fn apply(&mut self, op: Op, args: &[TermId]) -> Result<TermId, Error> {
        Ok(self.intern(TermKind::Apply(op), self.result_sort(op, args)?, args))
    }

    pub(crate) fn result_sort(&self, op: Op, args: &[TermId]) -> Result<Sort, Error> {
        match *args {
            [a] => op.result_sort(&[self.sort(a)]),
            [a, b] => op.result_sort(&[self.sort(a), self.sort(b)]),
            [a, b, c] => op.result_sort(&[self.sort(a), self.sort(b), self.sort(c)]),
            _ => op.result_sort(&args.iter().map(|&arg| self.sort(arg)).collect::<Vec<_>>()),
        }
    }

    pub fn fill(&mut self, index: Sort, element: TermId) -> TermId {
        self.intern(TermKind::Fill, Sort::array(index, self.sort(element).clone()), &[element])
    }

    pub fn function(&mut self, signature: Signature) -> FunctionId {
        self.functions.push(signature);
        FunctionId(self.functions.len() as u32 - 1)
    }

    pub fn signature(&self, function: FunctionId) -> &Signature {
        &self.functions[function.index()]
    }

    pub fn call(&mut self, function: FunctionId, args: &[TermId]) -> Result<TermId, Error> {
        let Signature { domain, range } = self.signature(function);
        let found: Vec<_> = args.iter().map(|&arg| self.sort(arg).clone()).collect();
        if found != *domain {
            let names: Vec<_> = domain.iter().map(Sort::to_string).collect();
            return Err(Error::Sorts { expected: format!("({})", names.join(" ")), found });
        }
        Ok(self.intern(TermKind::Call(function), range.clone(), args))
    }

    pub fn sort(&self, term: TermId) -> &Sort {
        &self[term].sort
    }

    pub fn value(&self, term: TermId) -> Option<&Value> {
        match &self[term].kind {
            TermKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        matches!(self[term].kind, TermKind::Variable(_))
    }

    pub fn application(&self, term: TermId) -> Option<(Op, &[TermId])> {
        let node = &self[term];
        match node.kind {
            TermKind::Apply(op) => Some((op, &node.args)),
            _ => None,
        }
    }
}
