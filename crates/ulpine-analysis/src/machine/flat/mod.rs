//! Formulas as straight-line code on registers, for a pass that is made millions of times.
//!
//! The commonest operations are done on the hardware's floats and words. All others go to the
//! evaluator, which the tests hold these to.

mod code;
#[cfg(test)]
mod tests;

use code::Code;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine::{Op, Rounding};
use ulpine_ir::libm::Libm;
use ulpine_term::eval::packed;
use ulpine_term::expr::{Expr, Sort};

use super::tuning::{FLAT_EVALUATION, FLAT_LIBM};
use crate::formula::Graph;

/// Gives the result of a call from its arguments and whether it may be folded, if that is known.
pub(super) type Library<'l> = dyn FnMut(Libm, &[u128], bool) -> Option<u128> + 'l;

pub(super) struct Flat {
    /// The variables come first. A NaN may have any encoding.
    pub registers: Vec<u128>,
    /// The register of each root.
    pub roots: Vec<usize>,
    /// What a run costs, in operations on the hardware.
    pub cost: u64,
    operations: Vec<Operation>,
    slow: Vec<Slow>,
}

struct Operation {
    code: Code,
    to: u32,
    from: [u32; 3],
}

/// What the hardware does not do, and the sort and register of each operand.
struct Slow(Result<Op, Libm>, Vec<(Sort, usize)>);

/// The constant with this encoding.
pub(super) fn constant(sort: Sort, bits: u128) -> Expr {
    match sort {
        Sort::Bool => Expr::bool(bits != 0),
        Sort::Rounding => Expr::rounding(Rounding::ALL[bits as usize]),
        Sort::Bits(width) => Expr::bits(width, bits),
        Sort::Float(format) => {
            packed::apply(Op::FpFromBits(format), &[Expr::bits(format.width(), bits)])
        }
    }
}

impl Flat {
    /// Any leaf that is not among the variables is zero.
    pub(super) fn new(graph: &Graph, variables: &[Expr], roots: &[Expr]) -> Flat {
        let mut places: FxHashMap<_, _> = variables.iter().copied().zip(0..).collect();
        let (mut registers, mut cost) = (vec![0; variables.len()], 0);
        let mut place = |expr: Expr| -> usize {
            *places.entry(expr).or_insert_with(|| {
                registers.push(expr.constant().unwrap_or(0));
                registers.len() - 1
            })
        };
        let (mut operations, mut slow) = (Vec::new(), Vec::new());
        for node in graph.cone(roots) {
            let job = match (graph.application(node), graph.callee(node)) {
                (Some((op, _)), _) => Ok(op),
                (_, Some(function)) => Err(function),
                _ => continue,
            };
            let (operands, mut from) = (graph.operands(node), [0; 3]);
            let code = match job.ok().and_then(|op| Code::of(op, operands)) {
                Some((code, taken)) => {
                    from.iter_mut().zip(taken).for_each(|(to, it)| *to = place(*it) as u32);
                    cost += 1;
                    code
                }
                None => {
                    slow.push(Slow(job, operands.iter().map(|it| (it.sort, place(*it))).collect()));
                    cost += if job.is_ok() { FLAT_EVALUATION } else { FLAT_LIBM };
                    Code::Slow(slow.len() as u32 - 1)
                }
            };
            operations.push(Operation { code, to: place(node) as u32, from });
        }
        let roots = roots.iter().map(|root| place(*root)).collect();
        Flat { registers, roots, cost, operations, slow }
    }

    /// `None` if the result of a call is not known.
    #[inline]
    pub(super) fn run(&mut self, library: &mut Library) -> Option<()> {
        let registers = &mut self.registers[..];
        for &Operation { code, to, from: [a, b, c] } in &self.operations {
            registers[to as usize] = match code {
                Code::Slow(number) => self.slow[number as usize].run(registers, library)?,
                _ => code.run(registers[a as usize], registers[b as usize], registers[c as usize]),
            };
        }
        Some(())
    }
}

impl Slow {
    fn run(&self, registers: &[u128], library: &mut Library) -> Option<u128> {
        let operands = self.1.iter().map(|(sort, place)| constant(*sort, registers[*place]));
        match self.0 {
            Ok(op) => packed::apply(op, &operands.collect::<SmallVec<[_; 4]>>()).constant(),
            Err(function) => {
                let arguments = operands.take(function.arity()).filter_map(Expr::constant);
                let may_fold = self.1.len() > function.arity();
                library(function, &arguments.collect::<SmallVec<[_; 2]>>(), may_fold)
            }
        }
    }
}
