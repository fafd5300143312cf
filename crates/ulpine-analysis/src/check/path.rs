//! A run passes the given lines in order.

use std::collections::BTreeMap;

use ulpine_ir::event::Event;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Int, Type};
use ulpine_ir::*;
use ulpine_term::expr::Sort;

use super::{Check, Planter};

const COUNTER: Int = Int { bits: 32, signed: false };

#[derive(Default)]
pub(super) struct Path {
    ghosts: Option<Ghosts>,
    /// The first statement on each of the lines, and its function.
    seen: BTreeMap<u32, (Span, FunctionId)>,
}

struct Ghosts {
    /// How many of the lines the run has passed.
    progress: Place,
    /// The line that the run is on, so that two statements on it count as one pass.
    current: Place,
    probe: ProbeId,
}

impl Check for Path {
    fn plant(&mut self, event: &Event, code: &mut Planter) {
        let ghosts = self.ghosts.get_or_insert_with(|| Ghosts::new(code));
        match event {
            Event::Line if code.at.file == 0 => {
                let line = code.program.sources.line_number(code.at);
                if code.wanted.lines.contains(&line) {
                    self.seen.entry(line).or_insert((code.at, code.function));
                }
                ghosts.pass(line, code);
            }
            Event::EndOfPass => store(&ghosts.current, 0, code),
            _ => {}
        }
    }

    /// The goal is on the path's last line.
    fn finish(&mut self, code: &mut Planter) {
        let lines = &code.wanted.lines;
        code.program.empty_lines =
            lines.iter().copied().filter(|line| !self.seen.contains_key(line)).collect();
        let last = lines.last().and_then(|line| self.seen.get(line));
        if let (Some(ghosts), Some(&(span, function))) = (&self.ghosts, last) {
            let lines: Vec<_> = lines.iter().map(u32::to_string).collect();
            (code.function, code.program.probes[ghosts.probe.0].function) = (function, function);
            code.site(span, Some(format!("lines {}", lines.join(", "))), vec![vec![ghosts.probe]]);
        }
    }
}

impl Ghosts {
    fn new(code: &mut Planter) -> Ghosts {
        let [progress, current] = [(); 2].map(|()| code.ghost(Type::integer(COUNTER.bits, false)));
        Ghosts { progress, current, probe: code.probe(&[]) }
    }

    fn pass(&self, line: u32, code: &mut Planter) {
        let lines = &code.wanted.lines;
        // Going backwards, one pass cannot count for two steps of the path.
        for step in (0..lines.len()).rev().filter(|step| lines[*step] == line) {
            let before = load(&self.progress, code);
            let mut advances = code.equals(before, COUNTER, step as i128);
            if step > 0 && lines[step - 1] == line {
                let last = load(&self.current, code);
                let stays = code.equals(last, COUNTER, line.into());
                let arrives = code.not(stays);
                advances = code.all(&[advances, arrives]);
            }
            let after = code.ite(advances, COUNTER.constant(step as i128 + 1).into(), before);
            code.emit(Instruction::Store(self.progress.clone(), after));
            code.reach((step + 1 == lines.len()).then_some(self.probe), advances);
        }
        store(&self.current, line, code);
    }
}

fn load(counter: &Place, code: &mut Planter) -> Operand {
    code.compute(Computation::Load(counter.clone(), Shape::Number(Sort::Bits(COUNTER.bits))))
}

fn store(counter: &Place, value: u32, code: &mut Planter) {
    code.emit(Instruction::Store(counter.clone(), COUNTER.constant(value.into()).into()));
}
