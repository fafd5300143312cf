//! The variables, values and calls that a test is made of.

use std::collections::{BTreeMap, BTreeSet};

use ulpine_analysis::machine::{Entry, Input, Part, Root, Trace, window};
use ulpine_analysis::state;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{FunctionId, LocalId};

use super::literal::{braced, declaration, is_same, literal};
use super::namespace::Namespace;
use super::stub::queue_name;

pub(super) struct Writer<'a> {
    pub entry: &'a Entry<'a>,
    pub run: &'a Trace,
    pub names: &'a Namespace<'a>,
    /// The name of each local of the test, and its length if it is an array.
    locals: BTreeMap<Root, (String, Option<u64>)>,
    /// For a sequence, the inputs of its calls. One that is repeated has those of the last time.
    called: Option<BTreeSet<usize>>,
}

/// The statement that checks a number.
pub(super) fn expectation(actual: &str, ty: &Type, bits: u128) -> String {
    let condition = match ty.form {
        Form::Float(format) => is_same(actual, ty, format, bits),
        _ => format!("{actual} == {}", literal(ty, bits)),
    };
    format!("ULPINE_EXPECT({condition});")
}

impl<'a> Writer<'a> {
    pub(super) fn new(entry: &'a Entry<'a>, run: &'a Trace, names: &'a Namespace<'a>) -> Self {
        let calls =
            entry.program.sequence_of(entry.function).map(|_| state::calls(entry, run, None));
        let called = calls.map(|calls| calls.into_iter().flat_map(|call| call.inputs).collect());
        Writer { entry, run, names, locals: BTreeMap::new(), called }
    }

    /// Whether the test has the object. It lacks the buffers of the calls that a repeat stands for.
    pub(super) fn is_set_up(&self, root: Root) -> bool {
        let (Root::Pointee(pointer), Some(called)) = (root, &self.called) else { return true };
        called.contains(&pointer)
            || matches!(self.run.inputs[pointer].part.root, Root::Parameter(_))
    }

    /// Gives the stubs these values, by the entry of the draws.
    pub(super) fn supplies(&self, draws: BTreeMap<usize, Vec<String>>) -> Vec<String> {
        let supply = |(draw, values): (usize, Vec<String>)| {
            let (queue, count) = (queue_name(self.entry.program, draw), values.len());
            format!("ULPINE_SUPPLY({queue}, {count}, {});", braced(&values))
        };
        draws.into_iter().map(supply).collect()
    }

    /// What the pointers point to, each before the pointer itself, then the structs to pass.
    pub(super) fn declarations(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, input) in self.run.inputs.iter().enumerate().rev() {
            let Some((element, size, modelled)) =
                window(&self.entry.program.types, &input.part.ty).filter(|_| input.given() == 0)
            else {
                continue;
            };
            let root = Root::Pointee(number);
            if !self.is_set_up(root) {
                continue;
            }
            let used = self.run.extents.get(&number).map_or(1, |bytes| bytes.div_ceil(size));
            // Unknown code may read further along a buffer than we did.
            let length = if self.run.exposed && self.entry.program.types.record(&element).is_none()
            {
                modelled
            } else {
                used.max(1)
            };
            let line = self.declare(root, &input.name, &element, (length > 1).then_some(length));
            // A step that is not called may be the only one to take it.
            lines.push(if self.called.is_some() {
                format!("__attribute__((unused)) {line}")
            } else {
                line
            });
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
                || self.entry.effects.functions.iter().any(|id| self.is_called_as(*id, name))
                || self.names.is_taken(self.entry.function().unit, name)
                || self.locals.values().any(|(local, _)| local == name)
        };
        while is_taken(&name) {
            name += "_data";
        }
        self.locals.insert(root, (name.clone(), length));
        name
    }

    pub(super) fn value(&self, number: usize) -> String {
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

    pub(super) fn lvalue(&self, Part { root, element, designator, .. }: &Part) -> String {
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

    fn is_called_as(&self, id: FunctionId, name: &str) -> bool {
        let program = self.entry.program;
        (id == self.entry.function || program.is_in_sequence(id))
            && program.functions[id.0].name == name
    }

    /// What is passed for the entry's parameter at this position.
    pub(super) fn argument(&self, position: usize) -> String {
        let local = self.locals.get(&Root::Parameter(position)).map(|(name, _)| name.clone());
        local.or_else(|| self.scalar(position)).unwrap_or_default()
    }

    pub(super) fn call(&mut self) -> String {
        let function = self.entry.function();
        let arguments: Vec<_> = (0..function.parameters).map(|it| self.argument(it)).collect();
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
