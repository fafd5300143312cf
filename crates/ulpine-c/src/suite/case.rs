//! One test as a C function: set the inputs, call, check the results.

use std::collections::BTreeMap;

use ulpine_analysis::machine::{Entry, Root};
use ulpine_ir::libm::Libm;
use ulpine_ir::{Role, Variable};

use super::literal::macro_definition;
use super::namespace::Namespace;
use super::select::Test;
use super::writer::{Writer, expectation};

pub(super) struct Case {
    pub name: String,
    /// The whole function.
    pub text: String,
    /// The definition that each `--param` macro must have.
    pub params: Vec<String>,
    pub needs_fresh_start: bool,
    pub sets_rounding: bool,
    pub wraps_a_shift: bool,
    pub libm: Vec<Libm>,
}

impl Case {
    pub(super) fn new(entry: &Entry, test: &Test, names: &Namespace) -> Case {
        let mut writer = Writer::new(entry, &test.run, names);
        let mut lines = writer.declarations();
        let (mut params, mut draws) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (number, input) in test.run.inputs.iter().enumerate() {
            let value = writer.value(number);
            match input.part.root {
                Root::Global(id) if entry.program.globals[id.0].role == Role::Param => {
                    let name = &entry.program.globals[id.0].name;
                    params.push(macro_definition(
                        name,
                        &input.part.ty,
                        input.given(),
                        !entry.preconditions.is_empty(),
                    ));
                }
                Root::Global(_) => lines.push(format!("{} = {value};", writer.lvalue(&input.part))),
                Root::Draw(draw) => draws.entry(draw).or_default().push(value),
                _ => {}
            }
        }
        match entry.program.sequence_of(entry.function) {
            Some(sequence) => lines.extend(writer.sequence(sequence)),
            None => lines.extend(writer.supplies(draws).into_iter().chain([writer.call()])),
        }
        let mode = entry.program.environment.rounding.map(Variable::Global);
        let sets_rounding = mode.is_some_and(|mode| entry.effects.written.contains(&mode));
        if sets_rounding {
            lines.push("ulpine_fesetround(0);".to_owned());
        }
        for output in test.run.outputs.iter().filter(|output| writer.is_set_up(output.part.root)) {
            lines.push(expectation(&writer.lvalue(&output.part), &output.part.ty, output.bits));
        }
        let covered: Vec<_> = test.lines.iter().map(u32::to_string).collect();
        let comment = format!(
            "For the goals at line{} {}.",
            if covered.len() == 1 { "" } else { "s" },
            covered.join(", ")
        );
        let body: String = lines.iter().map(|line| format!("    {line}\n")).collect();
        let text = format!("/* {comment} */\nstatic void {}(void)\n{{\n{body}}}\n", test.name);
        Case {
            name: test.name.clone(),
            text,
            params,
            needs_fresh_start: test.run.needs_fresh_start,
            sets_rounding,
            wraps_a_shift: test.run.wrapped_a_shift(),
            libm: test.run.libm.iter().copied().collect(),
        }
    }
}
