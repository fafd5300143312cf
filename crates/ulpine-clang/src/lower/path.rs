//! Follows how far a run has got through the lines of a path.

use std::collections::BTreeMap;

use ulpine::Op;
use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::{Kind, *};
use ulpine_term::expr::{Expr, Sort};

use super::Lowering;

pub(super) struct Tracker {
    /// How many of the lines the run has passed.
    progress: Place,
    /// The line that the run is on, so that two statements on it count as one pass.
    current: Place,
    probe: ProbeId,
    /// The first statement on each of the lines, and its function.
    seen: BTreeMap<u32, (Span, FunctionId)>,
}

const COUNTER: Shape = Shape::Number(Sort::Bits(32));

fn counter(value: usize) -> Operand {
    Expr::bits(32, value as u128).into()
}

impl Lowering<'_> {
    pub(super) fn begin_path(&mut self) {
        if !self.wanted.lines.is_empty() {
            let [progress, current] = [(); 2].map(|()| {
                let ty = Type::integer(32, false);
                Variable::Global(self.new_global("", ty, Span::default(), Role::Ghost)).into()
            });
            let probe = self.probe(Kind::Path, &[]);
            self.path = Some(Tracker { progress, current, probe, seen: BTreeMap::new() });
        }
    }

    pub(super) fn pass_line(&mut self, span: Span) {
        let Some(tracker) = self
            .path
            .as_mut()
            .filter(|_| span.file == 0 && !self.body.quiet && !self.body.is_static)
        else {
            return;
        };
        let (lines, line) = (&self.wanted.lines, self.unit.sources.line_number(span));
        let (progress, current, probe) =
            (tracker.progress.clone(), tracker.current.clone(), tracker.probe);
        if lines.contains(&line) {
            tracker.seen.entry(line).or_insert((span, self.body.function));
        }
        // Going backwards, one pass cannot count for two steps of the path.
        for step in (0..lines.len()).rev().filter(|step| lines[*step] == line) {
            let before = self.compute(Computation::Load(progress.clone(), COUNTER));
            let mut advances = self.apply(Op::Equal, &[before, counter(step)]);
            if step > 0 && lines[step - 1] == line {
                let last = self.compute(Computation::Load(current.clone(), COUNTER));
                let stays = self.apply(Op::Equal, &[last, counter(line as usize)]);
                let arrives = self.not(stays);
                advances = self.all(&[advances, arrives]);
            }
            let after = self.ite(advances, counter(step + 1), before);
            self.emit(Instruction::Store(progress.clone(), after));
            self.reach((step + 1 == lines.len()).then_some(probe), advances);
        }
        self.emit(Instruction::Store(current, counter(line as usize)));
    }

    /// Says that whichever line comes next is a new pass, as at the end of a loop's body.
    pub(super) fn leave_line(&mut self) {
        if let Some(tracker) = &self.path {
            self.emit(Instruction::Store(tracker.current.clone(), counter(0)));
        }
    }

    /// Plants the goal on the path's last line, and gives the lines that hold no statement.
    pub(super) fn finish_path(&mut self) -> Vec<u32> {
        let (Some(tracker), Some(last)) = (self.path.take(), self.wanted.lines.last()) else {
            return Vec::new();
        };
        if let Some(&(span, function)) = tracker.seen.get(last) {
            let lines: Vec<_> = self.wanted.lines.iter().map(u32::to_string).collect();
            (self.body.at, self.body.function) = (span, function);
            self.probes[tracker.probe.0].function = function;
            self.site(
                Kind::Path,
                Some(format!("lines {}", lines.join(", "))),
                vec![vec![tracker.probe]],
            );
        }
        self.wanted.lines.iter().copied().filter(|line| !tracker.seen.contains_key(line)).collect()
    }
}
