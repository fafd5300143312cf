//! Finds the functions that may interrupt others: handlers of interrupts and signals, and threads.

use std::collections::BTreeSet;

use super::stdio::is_hook;
use super::*;
use crate::types::Form;

const ASSUMPTION: &str = "the only handlers are the functions marked by an attribute, a name, a vector table, an address that escapes or a flag that a loop waits on, \
    and for `main` the uncalled ones that take no arguments or share a program with volatile objects; no handler runs on a witness";
const OF_WRITES: &str = "a handler does not interrupt itself, and a function with no body that it calls writes only through its arguments";

/// `enable_irq` is about interrupts, and handles none.
const SETTERS: [&str; 8] = ["able", "init", "setup", "config", "clear", "mask", "attach", "wait"];

pub struct Handler {
    pub function: FunctionId,
    /// Something marks it as a handler. Otherwise it is one only because nothing calls it.
    pub is_marked: bool,
    pub writes: Writes,
    /// Itself and the functions that only it calls, which it cannot interrupt.
    own: BTreeSet<FunctionId>,
}

impl Handler {
    /// A function that nothing calls is a library's entry point, unless the program has a `main`.
    pub fn interrupts(&self, program: &Program, entry: FunctionId) -> bool {
        (self.is_marked || program.functions[entry.0].name == "main") && !self.own.contains(&entry)
    }
}

impl Function {
    fn returns_nothing(&self) -> bool {
        self.locals.first().is_some_and(|result| matches!(result.ty.form, Form::Void))
    }

    /// The processor passes nothing to a handler, and takes nothing back.
    fn fits_a_vector(&self) -> bool {
        self.parameters == 0 && self.returns_nothing()
    }

    /// The volatile globals that one of its loops reads, itself or through a getter.
    fn awaited(&self, program: &Program) -> Vec<GlobalId> {
        let read = |instruction: &Instruction| match instruction {
            Instruction::Set(_, Computation::LoadVolatile { place, .. }) => place.global(),
            _ => None,
        };
        let mut awaited = Vec::new();
        let blocks = self.loops.iter().flat_map(|it| &self.blocks[it.blocks.clone()]);
        for (instruction, _) in blocks.flat_map(|block| &block.instructions) {
            awaited.extend(read(instruction));
            if let Instruction::Call { function: FunctionId(callee), .. } = instruction
                && !program.functions[*callee].returns_nothing()
            {
                awaited.extend(program.functions[*callee].instructions().filter_map(read));
            }
        }
        awaited
    }

    /// The names that CMSIS, the vendors' kits, libopencm3, avr-libc and FreeRTOS give to handlers.
    fn is_handler_by(&self, name: &str, is_called: bool) -> bool {
        let lower = name.to_lowercase();
        let is_sure = name.ends_with("IRQHandler") || name.starts_with("__vector_");
        let is_likely = lower.ends_with("handler")
            || name.contains("ISR")
            || lower
                .split('_')
                .any(|word| matches!(word.trim_end_matches(char::is_numeric), "isr" | "vect"))
            || name.ends_with("Isr")
            || (["interrupt", "irq"].iter().any(|word| lower.ends_with(word))
                && !SETTERS.iter().any(|verb| lower.contains(verb)))
            || name == "vApplicationTickHook";
        let is_callback = name.starts_with("HAL_") && name.ends_with("Callback");
        match self.fits_a_vector() {
            true => is_sure || ((is_likely || is_callback) && !is_called),
            false => is_callback && !is_called,
        }
    }
}

impl Program {
    /// The handlers that are no entries are parts of `main`, if this is it. The hooks of stdio are
    /// parts of any entry that prints.
    pub fn handlers_left_to(
        &self,
        entry: FunctionId,
        entries: &BTreeSet<FunctionId>,
    ) -> Vec<FunctionId> {
        let handlers =
            self.environment.handlers.iter().filter(|_| self.functions[entry.0].name == "main");
        handlers
            .filter(|it| it.is_marked && !entries.contains(&it.function))
            .map(|it| it.function)
            .chain(self.hooks_left_to(entry, entries))
            .collect()
    }

    pub(super) fn find_handlers(&mut self, callers: &[BTreeSet<FunctionId>]) {
        if self.globals.iter().any(|global| global.written && global.role != Role::Constant) {
            self.environment.assumptions.insert(ASSUMPTION.to_owned());
        }
        let mentioned = self.mentioned();
        let (mut candidates, starters) =
            (self.candidates(callers, &mentioned), self.starters(callers));
        candidates.retain(|(function, _)| !starters.contains(function));
        if candidates.is_empty() {
            return;
        }
        let callees = self.possible_callees().without(&starters);
        for (function, is_marked) in candidates {
            let (run, code) = (callees.closure([function]), &self.functions[function.0]);
            let takes_pointers =
                code.locals[1..=code.parameters].iter().any(|it| it.ty.pointee().is_some());
            let (writes, mut own) =
                (Writes::of(self, &run, takes_pointers), BTreeSet::from([function]));
            while let Some(&next) = run.iter().find(|id| {
                !own.contains(id)
                    && !self.functions[id.0].is_exported
                    && !mentioned.contains(id)
                    && !callers[id.0].is_empty()
                    && callers[id.0].iter().all(|caller| caller == *id || own.contains(caller))
            }) {
                own.insert(next);
            }
            self.environment.handlers.push(Handler { function, is_marked, writes, own });
        }
        if self.environment.handlers.iter().any(|handler| handler.is_marked) {
            self.environment.assumptions.insert(OF_WRITES.to_owned());
        }
        self.environment.published = self.published();
        self.environment.made_volatile = self.environment.flows.reaching([Holder::Volatile]);
        self.environment.made_volatile.remove(&Holder::Volatile);
    }

    /// `main`, the reset handler, and what calls them. These start the program, and interrupt nothing.
    fn starters(&self, callers: &[BTreeSet<FunctionId>]) -> BTreeSet<FunctionId> {
        let starts = |id: &FunctionId| {
            let name = self.functions[id.0].name.to_lowercase().replace('_', "");
            matches!(&*name, "main" | "resethandler" | "resetisr" | "isrreset")
        };
        let mut pending: Vec<_> =
            (0..self.functions.len()).map(FunctionId).filter(starts).collect();
        let mut found = BTreeSet::from_iter(pending.iter().copied());
        while let Some(FunctionId(next)) = pending.pop() {
            let is_start_up = |id: &&FunctionId| !self.functions[id.0].name.ends_with("IRQHandler");
            pending
                .extend(callers[next].iter().filter(is_start_up).filter(|id| found.insert(**id)));
        }
        found
    }

    /// Each with whether it is marked as a handler.
    fn candidates(
        &self,
        callers: &[BTreeSet<FunctionId>],
        mentioned: &BTreeSet<FunctionId>,
    ) -> Vec<(FunctionId, bool)> {
        let [escaped, in_vectors] =
            [Holder::Outside, Holder::Vectors].map(|end| self.environment.flows.reaching([end]));
        let has_main = self.functions.iter().any(|function| function.name == "main");
        let has_volatile = self.environment.premises.contains(&Premise::Devices)
            || self
                .globals
                .iter()
                .any(|global| !global.system && self.types.has_volatile(&global.ty));
        let called_indirectly: BTreeSet<_> =
            self.functions.iter().flat_map(|it| self.indirect_callees(it, mentioned)).collect();
        let awaited: BTreeSet<_> = self.functions.iter().flat_map(|it| it.awaited(self)).collect();
        let ends_a_wait = |function: &Function| {
            let mut written = function.footprint.named.iter().map(|(global, _)| *global);
            written.any(|global| {
                awaited.contains(&global) && !function.awaited(self).contains(&global)
            })
        };
        let candidate = |(number, function): (usize, &Function)| {
            let id = FunctionId(number);
            let is_called = !callers[number].is_empty() || called_indirectly.contains(&id);
            let is_known =
                function.is_exported || mentioned.contains(&id) || !function.aliases.is_empty();
            let is_marked = function.has_interrupt_attribute
                || (is_known && !is_called && function.returns_nothing() && ends_a_wait(function))
                || escaped.contains(&Holder::Function(id))
                || (in_vectors.contains(&Holder::Function(id)) && function.fits_a_vector())
                || (is_known && function.is_handler_by(&function.name, !callers[number].is_empty()))
                // Where an alias is used, as in a vector table, is not followed.
                || function.aliases.iter().any(|(alias, is_used)| {
                    function.is_handler_by(alias, false) || (*is_used && function.fits_a_vector())
                });
            let is_suspect = has_main
                && is_known
                && !is_called
                && !is_hook(&function.name)
                && (function.fits_a_vector() || has_volatile || mentioned.contains(&id));
            ((is_marked || is_suspect) && !function.never_interrupts).then_some((id, is_marked))
        };
        self.functions.iter().enumerate().filter_map(candidate).collect()
    }
}
