//! The calls of a test for `--init` and `--step`, each with its inputs and what it must return.

use std::collections::BTreeMap;

use ulpine_analysis::machine::{Output, Root};
use ulpine_analysis::state::{self, Call};
use ulpine_ir::{Argument, Callee, LocalId, Sequence};

use super::literal::{braced, declaration};
use super::writer::{Writer, expectation};

const RETURNED: &str = "ulpine_state";

impl Writer<'_> {
    pub(super) fn sequence(&self, sequence: &Sequence) -> Vec<String> {
        let mut calls: Vec<Vec<String>> = Vec::new();
        for call in state::calls(self.entry, self.run, None) {
            let Some(callee) = call.callee else { continue };
            calls.push(self.repeated(sequence, callee, &call));
            if let Some((length, count)) = call.cycle {
                let cycle = calls.split_off(calls.len() - length).concat();
                calls.push(repetition("ulpine_cycle", count, cycle));
            }
        }
        calls.concat()
    }

    /// Only the last of the repeats has its result checked, and none in a cycle.
    fn repeated(&self, sequence: &Sequence, callee: &Callee, call: &Call) -> Vec<String> {
        let function = &self.entry.program.functions[callee.function.0];
        let (mut lines, text) = self.one_call(callee, call);
        let step = sequence.steps.iter().position(|step| std::ptr::eq(step, callee));
        let is_in_cycle = self.run.history.cycle.is_some_and(|cycle| cycle.period > 1);
        let is_own = |it: &&Output| Some(it.part.element as usize) == step && !is_in_cycle;
        let checks: Vec<_> = call.results.iter().filter(is_own).collect();
        let declared = |name: &str| match &function.locals[LocalId::RESULT.0].ty {
            ty if ty.spelling.is_empty() => format!("__auto_type {name}"),
            ty => declaration(ty, name),
        };
        let mut arguments = sequence.steps.iter().flat_map(|step| &step.arguments);
        if step.is_none() && arguments.any(|it| matches!(it, Argument::Returned)) {
            let kept = format!("{} __attribute__((unused)) = {text};", declared(RETURNED));
            return [lines, vec![kept]].concat();
        }
        let unchecked = call.repeat - u64::from(!checks.is_empty());
        let earlier =
            repetition("ulpine_call", unchecked, [&lines[..], &[format!("{text};")]].concat());
        if checks.is_empty() {
            return earlier;
        }
        let check = |Output { part, bits }: &Output| {
            expectation(&format!("ulpine_result{}", part.designator), &part.ty, *bits)
        };
        let checks = Vec::from_iter(checks.into_iter().map(check)).join(" ");
        lines.push(format!("{{ {} = {text}; {checks} }}", declared("ulpine_result")));
        [earlier, lines].concat()
    }

    /// What must come before a call, and the call.
    fn one_call(&self, callee: &Callee, call: &Call) -> (Vec<String>, String) {
        let (program, inputs) = (self.entry.program, &self.run.inputs);
        let (mut lines, mut draws) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        let is_repeated = call.repeat > 1 || self.run.history.cycle.is_some();
        let is_step = callee.arguments.iter().any(|it| matches!(it, Argument::Drawn(_)));
        for &number in &call.inputs {
            let part = &inputs[number].part;
            match part.root {
                Root::Draw(draw) => draws.entry(draw).or_default().push(self.value(number)),
                // The call before may have written to the buffer.
                Root::Pointee(_) if is_step && is_repeated && !part.ty.constant => {
                    lines.push(format!("{} = {};", self.lvalue(part), self.value(number)));
                }
                _ => {}
            }
        }
        let function = &program.functions[callee.function.0];
        let argument = |(position, argument): (usize, &Argument)| match argument {
            Argument::Parameter(own) => self.argument(*own),
            Argument::Returned => self.returned(),
            Argument::Drawn(parts) => {
                let mut value = |draw: &usize| draws.remove(draw).unwrap_or_default().concat();
                let ty = &function.locals[LocalId::parameter(position).0].ty;
                if let (Some(_), [(_, only)]) = (ty.shape(), &parts[..]) {
                    return value(only);
                }
                let part =
                    |(designator, draw): &(String, _)| format!("{designator} = {}", value(draw));
                format!("({}){}", ty.spelling, braced(&Vec::from_iter(parts.iter().map(part))))
            }
        };
        let arguments: Vec<_> = callee.arguments.iter().enumerate().map(argument).collect();
        lines.extend(self.supplies(draws));
        let name = self.names.function(self.entry.function().unit, function);
        (lines, format!("{name}({})", arguments.join(", ")))
    }

    /// A pointer to the state that `init` returned.
    fn returned(&self) -> String {
        let program = self.entry.program;
        let init = program.environment.sequence.as_ref().and_then(|it| it.init.as_ref());
        let result = init.map(|it| &program.functions[it.function.0].locals[LocalId::RESULT.0].ty);
        let is_pointer = result.is_some_and(|ty| ty.pointee().is_some());
        format!("{}{RETURNED}", if is_pointer { "" } else { "&" })
    }
}

fn repetition(counter: &str, count: u64, body: Vec<String>) -> Vec<String> {
    match count {
        0 => Vec::new(),
        1 => body,
        _ => {
            let head =
                format!("for (long long {counter} = 0; {counter} < {count}; {counter}++) {{");
            let body = body.into_iter().map(|line| format!("    {line}"));
            [head].into_iter().chain(body).chain(["}".to_owned()]).collect()
        }
    }
}
