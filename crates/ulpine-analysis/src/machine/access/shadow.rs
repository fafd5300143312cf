//! Notes which bits of a local have been written, for the few locals that a check asks that of.

use ulpine::Op;
use ulpine_ir::Place;
use ulpine_term::expr::{Expr, Sort};

use super::{Access, Location, Locations};
use crate::machine::cells;
use crate::machine::extent::Extent;
use crate::machine::frame::Frame;
use crate::machine::memory::{Memory, raw};
use crate::machine::pointer::Target;
use crate::machine::scalar::Scalar;

/// The words that these bits from an offset lie in: the offset of each, and the mask of its bits.
fn words(at: u64, bits: &Extent) -> impl Iterator<Item = (u64, Expr)> {
    let (start, end) = (bits.start, bits.end);
    (start / 8..end.div_ceil(8)).step_by(8).map(move |byte| {
        let (low, high) = (start.saturating_sub(8 * byte), (end - 8 * byte).min(64));
        (at + byte, Expr::bits(high.next_multiple_of(8) as u32, (1 << high) - (1 << low)))
    })
}

impl Access<'_, '_> {
    pub(super) fn note_in_shadows(&mut self, memory: &mut Memory, to: &Locations, bits: &Extent) {
        for (when, location) in to {
            let Some(shadow) = location.object().and_then(|it| self.cells.objects.shadow(it))
            else {
                continue;
            };
            let when = if to.len() == 1 { Expr::TRUE } else { *when };
            let at = match location {
                Location::At(_, at) if bits.end / 8 <= self.cells.objects.size(shadow) => *at,
                Location::Element(.., gap) | Location::In(_, gap) => {
                    self.spoil(memory, when, &Location::In(shadow, gap.clone()));
                    continue;
                }
                _ => {
                    self.spoil(memory, when, &Location::At(shadow, 0));
                    continue;
                }
            };
            for (at, mask) in words(at, bits) {
                let shape = raw(u64::from(mask.sort.width()) / 8);
                let old = self.cells.load(self.run, memory, shadow, at, shape).expr();
                let new = self.run.graph.apply(Op::BvOr, &[old, mask]);
                let new = self.run.graph.ite(when, new, old);
                cells::write(self.run, memory.get_mut(shadow), at, Scalar::Word(new));
                self.run.steps += 1;
            }
        }
    }

    /// Whether any of these bits is unwritten, or if `wholly` all are. What is out of bounds is not.
    pub(in crate::machine) fn is_unset(
        &mut self,
        frame: &Frame,
        memory: &Memory,
        place: &Place,
        bits: &Extent,
        wholly: bool,
    ) -> Expr {
        let (mut any, mut from) = (Expr::FALSE, Locations::new());
        for (when, target) in self.resolve(frame, place).cases() {
            let objects = &self.cells.objects;
            let is_unset = match *target {
                Target::At(object, at @ 0..)
                    if at as u64 + bits.end.div_ceil(8) <= objects.size(object) =>
                {
                    let Some(shadow) = objects.shadow(object) else { continue };
                    from.push((*when, Location::At(object, at as u64)));
                    // Otherwise this is that all are written.
                    let mut all = Expr::TRUE;
                    for (at, mask) in words(at as u64, bits) {
                        let shape = raw(u64::from(mask.sort.width()) / 8);
                        let word = self.cells.load(self.run, memory, shadow, at, shape).expr();
                        let graph = &mut self.run.graph;
                        let set = graph.apply(Op::BvAnd, &[word, mask]);
                        let holds = if wholly {
                            graph.is_zero(set)
                        } else {
                            graph.apply(Op::Equal, &[set, mask])
                        };
                        all = graph.and(all, holds);
                        self.run.steps += 1;
                    }
                    if wholly { all } else { self.run.graph.not(all) }
                }
                Target::At(..) | Target::Outside(_) => continue,
                _ => {
                    self.run.graph.unknown(Sort::Bool, self.run.unmodelled("which element is read"))
                }
            };
            let here = self.run.graph.and(*when, is_unset);
            any = self.run.graph.or(any, here);
        }
        // Another operand may write to it, earlier or later.
        let Some((when, gap)) = self.disturbance(&from, bits.clone()) else { return any };
        let either = self.run.graph.unknown(Sort::Bool, gap);
        self.run.graph.ite(when, either, any)
    }
}
