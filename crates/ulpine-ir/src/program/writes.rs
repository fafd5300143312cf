//! What code that runs unseen may write: a handler, or a hook that the C library calls.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::*;
use crate::types::Form;

/// The [`Footprint`] of a function and of all that it may call.
pub struct Writes {
    pub parts: BTreeMap<GlobalId, Vec<Range<u64>>>,
    /// It may write to any object whose address is published.
    pub follows_pointers: bool,
    /// The same, if that address is also made a pointer to volatile.
    pub follows_volatile_pointers: bool,
}

impl Writes {
    /// `is_given_pointers` if its caller may pass it the address of a variable.
    pub(super) fn of(
        program: &Program,
        run: &BTreeSet<FunctionId>,
        is_given_pointers: bool,
    ) -> Writes {
        let functions = || run.iter().map(|id| &program.functions[id.0]);
        let mut parts: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (global, bytes) in functions().flat_map(|function| &function.footprint.named) {
            parts.entry(*global).or_default().push(bytes.clone());
        }
        // An atomic operation or assembly writes to its operands.
        let is_opaque = |it: &Instruction| matches!(it, Instruction::Clobber { calls: false, .. });
        let is_indirect = functions().any(|function| {
            function.footprint.writes_indirectly || function.instructions().any(is_opaque)
        });
        let as_volatile = functions().any(|function| function.footprint.writes_as_volatile);
        if is_indirect || as_volatile {
            let addressed = functions().flat_map(Function::addressed);
            for global in addressed.filter(|id| program.globals[id.0].role != Role::Constant) {
                parts.entry(global).or_default().push(0..u64::MAX);
            }
        }
        let has_pointers = is_given_pointers || functions().any(|it| it.footprint.finds_pointers);
        let follows_volatile_pointers = as_volatile
            && (has_pointers || functions().any(|it| it.footprint.finds_volatile_pointers));
        Writes { parts, follows_pointers: is_indirect && has_pointers, follows_volatile_pointers }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && !self.follows_pointers && !self.follows_volatile_pointers
    }
}

impl Program {
    /// The functions whose address is taken.
    pub(super) fn mentioned(&self) -> BTreeSet<FunctionId> {
        self.functions.iter().flat_map(|function| &function.mentions).copied().collect()
    }

    /// Those of the `mentioned` whose type fits one of this function's calls through a pointer.
    pub(super) fn indirect_callees(
        &self,
        caller: &Function,
        mentioned: &BTreeSet<FunctionId>,
    ) -> Vec<FunctionId> {
        let fits = |given: &Type, taken: &Type| match (given.pointee(), taken.pointee()) {
            (Some(a), Some(b)) => {
                [a, b].iter().any(|ty| matches!(ty.form, Form::Void)) || self.types.agree(a, b)
            }
            _ => given.shape() == taken.shape(),
        };
        let mut callees = Vec::new();
        for instruction in caller.instructions() {
            let Instruction::CallThrough { arguments, result, .. } = instruction else { continue };
            callees.extend(mentioned.iter().filter(|id| {
                let callee = &self.functions[id.0];
                let mut pairs = [result].into_iter().chain(arguments).zip(&callee.locals);
                callee.parameters == arguments.len()
                    && pairs.all(|(given, taken)| fits(&caller.locals[given.0].ty, &taken.ty))
            }));
        }
        callees
    }

    /// For each function, all that it may run: by name, through a pointer, or as a callback.
    pub(super) fn possible_callees(&self) -> Callees {
        let mentioned = self.mentioned();
        let of_one = |(id, function)| {
            let mut callees = Effects::callees(self, FunctionId(id));
            callees.extend(self.indirect_callees(function, &mentioned));
            callees
        };
        Callees(self.functions.iter().enumerate().map(of_one).collect())
    }
}

pub(super) struct Callees(Vec<BTreeSet<FunctionId>>);

impl Callees {
    pub(super) fn without(mut self, left_out: &BTreeSet<FunctionId>) -> Callees {
        self.0.iter_mut().for_each(|callees| callees.retain(|id| !left_out.contains(id)));
        self
    }

    /// These functions, and all that may run because of them.
    pub(super) fn closure(
        &self,
        roots: impl IntoIterator<Item = FunctionId>,
    ) -> BTreeSet<FunctionId> {
        let mut pending = Vec::from_iter(roots);
        let mut found = BTreeSet::from_iter(pending.iter().copied());
        while let Some(FunctionId(next)) = pending.pop() {
            pending.extend(self.0[next].iter().filter(|callee| found.insert(**callee)));
        }
        found
    }
}
