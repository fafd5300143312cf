//! One test as a C function: set the inputs, call, check the results.

use std::collections::BTreeMap;

use ulpine_analysis::machine::{Entry, Input, Part, Root, Trace, window};
use ulpine_ir::libm::Libm;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{LocalId, Role, Variable};

use super::literal::{braced, declaration, is_same, literal, macro_definition};
use super::namespace::Namespace;
use super::select::Test;
use super::stub::queue_name;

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

struct Writer<'a> {
    entry: &'a Entry<'a>,
    run: &'a Trace,
    names: &'a Namespace<'a>,
    /// The name of each local of the test, and its length if it is an array.
    locals: BTreeMap<Root, (String, Option<u64>)>,
}

impl Case {
    pub(super) fn new(entry: &Entry, test: &Test, names: &Namespace) -> Case {
        let mut writer = Writer { entry, run: &test.run, names, locals: BTreeMap::new() };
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
        for (draw, values) in draws {
            let (queue, count) = (queue_name(entry.program, draw), values.len());
            lines.push(format!("ULPINE_SUPPLY({queue}, {count}, {});", braced(&values)));
        }
        lines.push(writer.call());
        let mode = entry.program.environment.rounding.map(Variable::Global);
        let sets_rounding = mode.is_some_and(|mode| entry.effects.written.contains(&mode));
        if sets_rounding {
            lines.push("ulpine_fesetround(0);".to_owned());
        }
        for output in &test.run.outputs {
            let (actual, ty) = (writer.lvalue(&output.part), &output.part.ty);
            let condition = match ty.form {
                Form::Float(format) => is_same(&actual, ty, format, output.bits),
                _ => format!("{actual} == {}", literal(ty, output.bits)),
            };
            lines.push(format!("ULPINE_EXPECT({condition});"));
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

impl Writer<'_> {
    /// What the pointers point to, each before the pointer itself, then the structs to pass.
    fn declarations(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, input) in self.run.inputs.iter().enumerate().rev() {
            let Some((element, size, modelled)) =
                window(&self.entry.program.types, &input.part.ty).filter(|_| input.given() == 0)
            else {
                continue;
            };
            let root = Root::Pointee(number);
            let used = self.run.extents.get(&number).map_or(1, |bytes| bytes.div_ceil(size));
            // Unknown code may read further along a buffer than we did.
            let length = if self.run.exposed && self.entry.program.types.record(&element).is_none()
            {
                modelled
            } else {
                used.max(1)
            };
            lines.push(self.declare(root, &input.name, &element, (length > 1).then_some(length)));
        }
        let function = self.entry.function();
        for position in 0..function.parameters {
            let parameter = &function.locals[LocalId::parameter(position).0];
            if parameter.ty.shape().is_none() {
                lines.push(self.declare(
                    Root::Parameter(position),
                    &parameter.name,
                    &parameter.ty,
                    None,
                ));
            }
        }
        lines
    }

    fn declare(&mut self, root: Root, wished: &str, ty: &Type, length: Option<u64>) -> String {
        let inputs =
            self.run.inputs.iter().enumerate().filter(|(_, input)| input.part.root == root);
        let mut inputs: Vec<_> = inputs.collect();
        inputs.sort_by_key(|(_, input)| input.part.position());
        let part = |(number, input): &(usize, &Input)| match (length, &*input.part.designator) {
            (None, "") => self.value(*number),
            (None, designator) => format!("{designator} = {}", self.value(*number)),
            (Some(_), designator) => {
                format!("[{}]{designator} = {}", input.part.element, self.value(*number))
            }
        };
        let parts: Vec<_> = inputs.iter().map(part).collect();
        let is_opaque = matches!(ty.form, Form::Opaque);
        // The type may be like `float (*)[n]`, where `n` means nothing outside the callee.
        if is_opaque && ty.spelling.contains("(*") {
            return format!("void *{} = 0;", self.name(root, wished, length));
        }
        let initialiser = match (length, ty.shape()) {
            // Clang takes no braces around an atomic's value.
            (None, None) if is_opaque && ty.spelling.starts_with("_Atomic(") => "0".to_owned(),
            (None, Some(_)) => parts.first().cloned().unwrap_or_else(|| "0".to_owned()),
            _ => braced(&parts),
        };
        let name = self.name(root, wished, length);
        let declarator = length.map_or(name.clone(), |length| format!("{name}[{length}]"));
        let aligned =
            if self.run.realigned.contains(&root) { " __attribute__((aligned))" } else { "" };
        format!("{}{aligned} = {initialiser};", declaration(ty, &declarator))
    }

    /// Names a local after what it stands for, without hiding anything that the test uses.
    fn name(&mut self, root: Root, wished: &str, length: Option<u64>) -> String {
        let words = wished
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty());
        let mut name = words.collect::<Vec<_>>().join("_");
        let is_taken = |name: &str| {
            name.is_empty()
                || name == self.entry.function().name
                || self.names.is_taken(self.entry.function().unit, name)
                || self.locals.values().any(|(local, _)| local == name)
        };
        while is_taken(&name) {
            name += "_data";
        }
        self.locals.insert(root, (name.clone(), length));
        name
    }

    fn value(&self, number: usize) -> String {
        if let Input { part: Part { root: Root::Parameter(end), ty, .. }, .. } =
            &self.run.inputs[number]
            && let Some(start) = self.entry.function().start_of(*end).filter(|_| ty.int().is_some())
        {
            let (start, length) = (self.scalar(start), self.run.inputs[number].given());
            return start
                .filter(|start| start != "0")
                .map_or("0".to_owned(), |start| format!("{start} + {length}"));
        }
        match self.locals.get(&Root::Pointee(number)) {
            Some((name, None)) => format!("&{name}"),
            Some((name, Some(_))) => name.clone(),
            None => literal(&self.run.inputs[number].part.ty, self.run.inputs[number].given()),
        }
    }

    fn lvalue(&self, Part { root, element, designator, .. }: &Part) -> String {
        match (root, self.locals.get(root)) {
            (Root::Global(id), _) => {
                format!("{}{designator}", self.names.global(self.entry.function().unit, *id))
            }
            (_, Some((name, Some(_)))) => format!("{name}[{element}]{designator}"),
            (_, local) => format!("{}{designator}", local.map_or("", |(name, _)| name)),
        }
    }

    /// The value of the parameter at this position, if it is a scalar.
    fn scalar(&self, position: usize) -> Option<String> {
        let is_it = |input: &Input| input.part.root == Root::Parameter(position);
        self.run.inputs.iter().position(is_it).map(|number| self.value(number))
    }

    fn call(&mut self) -> String {
        let function = self.entry.function();
        let argument = |position: usize| {
            let local = self.locals.get(&Root::Parameter(position)).map(|(name, _)| name.clone());
            local.or_else(|| self.scalar(position)).unwrap_or_default()
        };
        let arguments: Vec<_> = (0..function.parameters).map(argument).collect();
        let call = format!("{}({})", function.name, arguments.join(", "));
        if !self.run.outputs.iter().any(|output| output.part.root == Root::Result) {
            return format!("{call};");
        }
        let (ty, result) =
            (&function.locals[LocalId::RESULT.0].ty, self.name(Root::Result, "result", None));
        let declared = if ty.spelling.is_empty() {
            format!("__auto_type {result}")
        } else {
            declaration(ty, &result)
        };
        format!("{declared} = {call};")
    }
}
