//! Terms, each with its value at every point of a small space.
//!
//! The space grows by one dimension for each free choice: a variable, or the result of one call.
//! A new dimension varies slowest, so an older, shorter column simply repeats.

use rustc_hash::FxHashMap;
use ulpine::{Op, Options, Solver, Sort};

use super::code::{self, Code};
use super::meaning;

/// A term's place in its [`Table`].
pub(crate) type Id = usize;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Constant(Code),
    Variable,
    Apply(Op),
    /// Of the function with this number.
    Call(usize),
    /// Of the array with this number, which is too large to list and is only ever read.
    Lookup(usize),
    Fill,
}

pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) sort: Sort,
    pub(crate) args: Vec<Id>,
    column: Vec<Code>,
}

pub(crate) struct Table {
    pub(crate) nodes: Vec<Node>,
    /// Assertions that keep the solver inside the space.
    pub(crate) given: Vec<Id>,
    /// Whether a point meets those, and gives equal results for equal arguments.
    valid: Vec<bool>,
}

impl Table {
    pub(crate) fn new() -> Table {
        Table { nodes: Vec::new(), given: Vec::new(), valid: vec![true] }
    }

    pub(crate) fn size(&self) -> usize {
        self.valid.len()
    }

    pub(crate) fn sort(&self, term: Id) -> Sort {
        self.nodes[term].sort.clone()
    }

    pub(crate) fn at(&self, term: Id, point: usize) -> Code {
        let column = &self.nodes[term].column;
        column[if point < column.len() { point } else { point % column.len() }]
    }

    /// The points at which all these terms hold.
    pub(crate) fn models(&self, terms: &[Id]) -> impl Iterator<Item = usize> {
        (0..self.size()).filter(|&p| self.valid[p] && terms.iter().all(|&t| self.at(t, p) == 1))
    }

    pub(crate) fn give(&mut self, condition: Id) {
        self.given.push(condition);
        self.valid =
            (0..self.size()).map(|p| self.valid[p] && self.at(condition, p) == 1).collect();
    }

    fn push(&mut self, kind: Kind, sort: Sort, args: &[Id], column: Vec<Code>) -> Id {
        self.nodes.push(Node { kind, sort, args: args.to_vec(), column });
        self.nodes.len() - 1
    }

    fn dimension(&mut self, values: &[Code]) -> Vec<Code> {
        let column = values.iter().flat_map(|&value| vec![value; self.size()]).collect();
        self.valid = self.valid.repeat(values.len());
        column
    }

    pub(crate) fn constant(&mut self, sort: Sort, code: Code) -> Id {
        self.push(Kind::Constant(code), sort, &[], vec![code])
    }

    /// A variable that takes these values. The caller rules the others out.
    pub(crate) fn variable(&mut self, sort: Sort, values: &[Code]) -> Id {
        let column = self.dimension(values);
        self.push(Kind::Variable, sort, &[], column)
    }

    /// A variable that is `term`, xor one of the `flips`. The caller rules the rest out.
    pub(crate) fn follower(&mut self, term: Id, flips: &[Code]) -> Id {
        let (sort, flips) = (self.sort(term), self.dimension(flips));
        let column = flips.iter().enumerate().map(|(point, flip)| self.at(term, point) ^ flip);
        self.push(Kind::Variable, sort, &[], column.collect())
    }

    pub(crate) fn fill(&mut self, index: Sort, element: Id) -> Id {
        let (slots, bits) = (code::all(&index), code::bits(&self.sort(element)));
        let filled =
            |element: &Code| slots.iter().map(|&slot| element << (slot as u32 * bits)).sum();
        let column = self.nodes[element].column.iter().map(filled).collect();
        self.push(Kind::Fill, Sort::array(index, self.sort(element)), &[element], column)
    }

    /// A call or a lookup, whose result is any of these values.
    pub(crate) fn call(&mut self, kind: Kind, sort: Sort, args: &[Id], values: &[Code]) -> Id {
        let column = self.dimension(values);
        let call = self.push(kind, sort, args, column);
        self.keep_congruent(call);
        call
    }

    /// The results of `op`, repeating as a column does. `None` stands for an open one.
    pub(crate) fn results(&self, op: Op, args: &[Id]) -> Vec<Option<Code>> {
        let sorts: Vec<_> = args.iter().map(|&arg| self.sort(arg)).collect();
        let length = args.iter().map(|&arg| self.nodes[arg].column.len()).max().unwrap_or(1);
        let costly = matches!(sorts.last(), Some(Sort::Float(_))) && args.len() <= 4;
        let (mut known, mut codes) = (FxHashMap::default(), vec![0; args.len().max(4)]);
        let result = |point| {
            codes.iter_mut().zip(args).for_each(|(code, &arg)| *code = self.at(arg, point));
            let compute = || meaning::apply(op, &sorts, &codes[..args.len()]);
            let key = [codes[0], codes[1], codes[2], codes[3]];
            if costly { *known.entry(key).or_insert_with(compute) } else { compute() }
        };
        (0..length).map(result).collect()
    }

    /// Open results become a dimension, so there must be few to choose from.
    pub(crate) fn apply(&mut self, op: Op, args: &[Id]) -> Id {
        let (sort, results) = (self.result_sort(op, args), self.results(op, args));
        let result = |point: usize| results[point % results.len()];
        if results.iter().all(Option::is_some) || self.models(&[]).all(|p| result(p).is_some()) {
            let column = results.iter().map(|result| result.unwrap_or(0)).collect();
            return self.push(Kind::Apply(op), sort, args, column);
        }
        let choices = match (op, self.sort(args[0])) {
            (Op::FpMin | Op::FpMax, Sort::Float(format)) => vec![0, 1 << (format.width() - 1)],
            (Op::FpToBits, Sort::Float(format)) => {
                let is_nan = |&bits: &Code| code::Order::Float(format).rank(bits).is_none();
                code::all(&sort).into_iter().filter(is_nan).collect()
            }
            _ => code::all(&sort),
        };
        let free = self.dimension(&choices);
        let column = free.iter().enumerate().map(|(p, &free)| result(p).unwrap_or(free)).collect();
        let term = self.push(Kind::Apply(op), sort, args, column);
        self.keep_congruent(term);
        term
    }

    fn result_sort(&self, op: Op, args: &[Id]) -> Sort {
        let mut solver = Solver::new(Options::default());
        let args: Vec<_> =
            args.iter().map(|&arg| solver.variable(self.sort(arg)).unwrap()).collect();
        let result = solver.apply(op, &args).unwrap();
        solver.sort(result).unwrap().clone()
    }

    fn keep_congruent(&mut self, term: Id) {
        for other in (0..term).filter(|&other| self.nodes[other].kind == self.nodes[term].kind) {
            let pairs = || self.nodes[term].args.iter().zip(&self.nodes[other].args);
            if pairs().all(|(&a, &b)| self.nodes[a].sort == self.nodes[b].sort) {
                for point in 0..self.size() {
                    let same = |a: Id, b: Id| self.at(a, point) == self.at(b, point);
                    let broken = pairs().all(|(&a, &b)| same(a, b)) && !same(term, other);
                    self.valid[point] &= !broken;
                }
            }
        }
    }

    /// The roots and all that they depend on, arguments first.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut needed = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| needed[root] = true);
        for term in (0..needed.len()).rev() {
            if needed[term] {
                self.nodes[term].args.iter().for_each(|&arg| needed[arg] = true);
            }
        }
        (0..needed.len()).filter(|&term| needed[term]).collect()
    }
}
