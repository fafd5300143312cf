//! A forward pass that finds the bytes of the locals that each way to a point has written.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use ulpine_ir::LocalId;

use super::effects::{Effect, Effects, Read};
use crate::check::flow::{Flow, Point};

/// A set of facts, each of which holds on every way. A local has one for each byte, that it is
/// written, and then one that the local has not been lost.
#[derive(Clone)]
struct Facts(Vec<u64>);

impl Facts {
    fn set(&mut self, facts: Range<usize>, holds: bool) {
        for fact in facts {
            let word = &mut self.0[fact / 64];
            *word = *word & !(1 << (fact % 64)) | u64::from(holds) << (fact % 64);
        }
    }

    fn has(&self, fact: usize) -> bool {
        self.0[fact / 64] >> (fact % 64) & 1 == 1
    }

    /// Says whether that lost any.
    fn meet(&mut self, other: &Facts) -> bool {
        let pairs = self.0.iter_mut().zip(&other.0);
        pairs.fold(false, |lost, (own, other)| {
            lost | (std::mem::replace(own, *own & other) & !other != 0)
        })
    }

    /// Takes in an effect on the local whose bytes have these facts. Says whether it is a read that
    /// may come before a write.
    fn apply(&mut self, local: &Range<usize>, effect: &Effect) -> bool {
        let part = |bytes: &Range<u64>| {
            let [start, end] =
                [bytes.start, bytes.end].map(|at| local.end.min(local.start + at as usize));
            start..end
        };
        match effect {
            Effect::Declare => {
                self.set(local.clone(), false);
                self.set(local.end..local.end + 1, true);
            }
            Effect::Write(bytes) => self.set(part(bytes), true),
            Effect::Lose => self.set(local.end..local.end + 1, false),
            Effect::Read(Read { bytes, wholly, bits, .. }) => {
                let mut read = bytes.as_ref().map_or(local.clone(), part);
                let is_shown = match wholly {
                    true if bytes.is_some() => read.is_empty() || read.any(|fact| self.has(fact)),
                    _ => read.all(|fact| self.has(fact)),
                };
                // Only the first use of a value is a finding.
                if let Some(bytes) = bytes
                    .as_ref()
                    .filter(|it| !wholly && bits.end - bits.start == 8 * (it.end - it.start))
                {
                    self.set(part(bytes), true);
                }
                return !is_shown && self.has(local.end);
            }
        }
        false
    }
}

pub(super) fn doubtful_reads<'e>(
    flow: &Flow,
    effects: &'e [Effects],
) -> Vec<(Point, LocalId, &'e Read)> {
    let (mut locals, mut count) = (FxHashMap::default(), 0);
    for (_, local, _) in effects.iter().flatten() {
        locals.entry(*local).or_insert_with(|| {
            let size =
                flow.program.types.size(&flow.function.locals[local.0].ty).unwrap_or(0) as usize;
            count += size + 1;
            count - size - 1..count - 1
        });
    }
    if locals.is_empty() {
        return Vec::new();
    }
    let mut start = Facts(vec![0; count.div_ceil(64)]);
    for local in locals.values() {
        start.apply(local, &Effect::Declare);
    }
    let mut before = vec![None; effects.len()];
    before[0] = Some(start);
    let mut pending = BTreeSet::from([0]);
    while let Some(block) = pending.pop_first() {
        let Some(mut facts): Option<Facts> = before[block].clone() else { continue };
        for (_, local, effect) in &effects[block] {
            facts.apply(&locals[local], effect);
        }
        for next in flow.successors(block).filter(|next| *next < effects.len()) {
            let has_changed = before[next].as_mut().is_none_or(|known| known.meet(&facts));
            before[next].get_or_insert_with(|| facts.clone());
            pending.extend(has_changed.then_some(next));
        }
    }
    let mut reads = Vec::new();
    for (facts, effects) in before.into_iter().zip(effects) {
        let Some(mut facts) = facts else { continue };
        for (point, local, effect) in effects {
            if let (true, Effect::Read(read)) = (facts.apply(&locals[local], effect), effect) {
                reads.push((*point, *local, read));
            }
        }
    }
    reads
}
