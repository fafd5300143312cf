//! A value is used before it is written.
//!
//! A dataflow pass finds the reads of locals that may come before a write. Only those locals get a
//! shadow, in which a run notes what it writes, by name or through a pointer.

mod effects;
mod written;

use std::collections::{BTreeMap, BTreeSet};

use effects::{Effect, Read};
use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::*;

use super::Planter;
use super::flow::{Flow, Point, Summaries};

/// The goals of one function.
#[derive(Default)]
pub(super) struct Plan {
    reads: Vec<(Point, Span, Read)>,
    /// The type of each local that they are about, and where it is declared.
    locals: BTreeMap<LocalId, (Type, Vec<Point>)>,
}

impl Plan {
    pub(super) fn new(flow: &Flow, summaries: &Summaries) -> Plan {
        let (effects, mut plan) = (effects::of_blocks(flow, summaries), Plan::default());
        let mut reads = Vec::new();
        for (point @ (block, index), local, read) in written::doubtful_reads(flow, &effects) {
            let span = flow.function.blocks[block].instructions[index].1;
            reads.push(((point, span, read.clone()), point, local));
            // A jump may pass the declaration by.
            plan.locals.insert(local, (flow.function.locals[local.0].ty.clone(), vec![(0, 0)]));
        }
        for (point, local, effect) in effects.iter().flatten() {
            if let (Effect::Declare, Some((_, starts))) = (effect, plan.locals.get_mut(local)) {
                starts.push(*point);
            }
        }
        // Where a jump passes a declaration by in a loop, nothing marks the start of each lifetime.
        let is_tracked = |(_, (block, _), local): &(_, Point, LocalId)| {
            !flow.loops.iter().any(|it| it.blocks.contains(block))
                || !comes_undeclared(flow, &plan.locals[local].1[1..], *block)
        };
        plan.reads = reads.into_iter().filter(is_tracked).map(|(read, ..)| read).collect();
        plan
    }

    pub(super) fn plant(self, code: &mut Planter) {
        for (local, (ty, starts)) in self.locals {
            let shadow = code.shadow(local, ty);
            for start in starts {
                code.insert(start, |code| code.emit(Instruction::Clear(Variable::Local(shadow))));
            }
        }
        for ((block, index), span, Read { place, bits, wholly, .. }) in self.reads {
            code.at = span;
            code.insert((block, index + 1), |code| {
                let is_unset = code.compute(Computation::IsUnset { place, bits, wholly });
                code.fault(&[is_unset], &[]);
            });
        }
    }
}

/// Whether a run may come to the block without passing any of these declarations.
fn comes_undeclared(flow: &Flow, declarations: &[Point], block: usize) -> bool {
    let mut seen = BTreeSet::from_iter(declarations.iter().map(|(block, _)| *block));
    let mut pending = vec![0];
    while let Some(next) = pending.pop() {
        if next < flow.function.blocks.len() && seen.insert(next) {
            if next == block {
                return true;
            }
            pending.extend(flow.successors(next));
        }
    }
    false
}
