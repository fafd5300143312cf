//! Which pointers of the steps point to the state, and which are new at each call.

use ulpine_ir::types::{Form, Record, Type};
use ulpine_ir::*;

/// A struct type, as one unit numbers it.
#[derive(Clone, Copy)]
pub(super) struct Struct {
    record: usize,
    unit: u32,
}

pub(super) fn parameters(function: &Function) -> &[Local] {
    &function.locals[1..=function.parameters]
}

impl Struct {
    pub(super) fn of(program: &Program, ty: &Type, unit: u32) -> Option<Struct> {
        let Form::Record(record) = ty.form else { return None };
        program.types.record(ty).map(|_| Struct { record, unit })
    }

    pub(super) fn behind(program: &Program, pointer: &Type, unit: u32) -> Option<Struct> {
        Struct::of(program, pointer.pointee()?, unit)
    }

    /// Across units, types with the same members are the same.
    pub(super) fn is(self, other: Struct, program: &Program) -> bool {
        let members = |record: &Record| {
            let fields = record.fields.iter();
            (record.size, Vec::from_iter(fields.map(|field| (field.name.clone(), field.offset))))
        };
        let [a, b] = [self, other].map(|it| program.types.records[it.record].as_ref().map(members));
        self.record == other.record || self.unit != other.unit && a == b
    }
}

/// Whether a struct that `init` does not set up is state all the same. Otherwise it is taken to
/// carry a step's inputs or results, and is new at each call, which covers more runs.
///
/// It is state if two steps take it and one may write to it, or if it is the first struct that a
/// step may write to and that step takes none of those that are `set_up`.
pub(super) fn is_state(
    program: &Program,
    steps: &[FunctionId],
    set_up: &[Struct],
    this: Struct,
) -> bool {
    let (mut takers, mut is_written, mut is_first) = (0, false, false);
    for function in steps.iter().map(|id| &program.functions[id.0]) {
        let behind = |local: &Local| {
            let is_writable = !local.ty.pointee()?.constant;
            Some((Struct::behind(program, &local.ty, function.unit)?, is_writable))
        };
        let taken: Vec<_> = parameters(function).iter().filter_map(behind).collect();
        let mut writable = taken.iter().filter(|(_, is_writable)| *is_writable).map(|it| it.0);
        let takes = |one: Struct| taken.iter().any(|(other, _)| other.is(one, program));
        takers += usize::from(takes(this));
        is_written |= writable.clone().any(|other| other.is(this, program));
        is_first |= writable.next().is_some_and(|first| first.is(this, program))
            && !set_up.iter().copied().any(takes);
    }
    is_first || takers > 1 && is_written
}

/// What the report says of the sequence.
pub(super) fn assumptions(program: &Program, sequence: &Sequence) -> Vec<String> {
    let name = |callee: &Callee| format!("`{}`", program.functions[callee.function.0].name);
    let once = sequence.init.iter().map(|init| format!("{} runs once", name(init)));
    let names = Vec::from_iter(sequence.steps.iter().map(name)).join(", ");
    let often = match sequence.steps.len() {
        0 => None,
        1 => Some(format!("{names} runs any number of times")),
        _ => Some(format!("{names} run any number of times, in any order, one at a time")),
    };
    let calls = Vec::from_iter(once.chain(often)).join(", and then ");
    let mut all = vec![format!("from the static initialisers, {calls}")];
    let driver = parameters(&program.functions[sequence.driver.0]);
    for &position in &sequence.shared {
        let start = if position < sequence.zeroed { "with any contents" } else { "as zeros" };
        let name = &driver[position].name;
        all.push(format!("`{name}` points to one object in all the calls, which starts {start}"));
    }
    all
}
