//! A value is used before it is written.
//!
//! A dataflow pass finds the reads of locals that may come before a write. Only those locals get a
//! shadow, in which a run notes what it writes, by name or through a pointer.

mod effects;
mod written;

use std::collections::BTreeMap;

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
        for (point @ (block, index), local, read) in written::doubtful_reads(flow, &effects) {
            plan.reads.push((
                point,
                flow.function.blocks[block].instructions[index].1,
                read.clone(),
            ));
            // A jump may pass the declaration by.
            plan.locals.insert(local, (flow.function.locals[local.0].ty.clone(), vec![(0, 0)]));
        }
        for (point, local, effect) in effects.iter().flatten() {
            if let (Effect::Declare, Some((_, starts))) = (effect, plan.locals.get_mut(local)) {
                starts.push(*point);
            }
        }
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
