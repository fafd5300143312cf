//! What `printf` and its kin write to, besides a file.

use super::*;
use crate::event::{Author, Event};

/// What newlib, picolibc, and Arm's, IAR's and ST's libraries call to put characters out.
const HOOKS: [&str; 23] = [
    "_write",
    "_write_r",
    "__write",
    "write",
    "_sys_write",
    "_ttywrch",
    "puts",
    "fputs",
    "fwrite",
    "fputc",
    "putc",
    "putchar",
    "_putchar",
    "__io_putchar",
    "__putchar",
    "_mon_putc",
    "outbyte",
    "_fstat",
    "_isatty",
    "_sbrk",
    "_sbrk_r",
    "_lseek",
    "__swrite",
];

pub(super) fn is_hook(name: &str) -> bool {
    HOOKS.contains(&name.strip_prefix("__wrap_").unwrap_or(name))
}

impl Program {
    /// The hooks that are no entries, if a run of this one may print.
    pub(super) fn hooks_left_to(
        &self,
        entry: FunctionId,
        entries: &BTreeSet<FunctionId>,
    ) -> Vec<FunctionId> {
        let Environment { hooks, printers, .. } = &self.environment;
        let hooks: Vec<_> = hooks.iter().filter(|id| !entries.contains(id)).copied().collect();
        let prints = || !Effects::of_calls(self, [entry]).functions.is_disjoint(printers);
        if !hooks.is_empty() && prints() { hooks } else { Vec::new() }
    }

    /// Puts in the place of each [`Instruction::Print`] what it does to this program's variables.
    pub(super) fn settle_printing(&mut self) {
        let is_print = |instruction: &Instruction| matches!(instruction, Instruction::Print(_));
        let prints = |id: &FunctionId| self.functions[id.0].instructions().any(is_print);
        self.environment.printers =
            (0..self.functions.len()).map(FunctionId).filter(prints).collect();
        if self.environment.printers.is_empty() {
            return;
        }
        let assumption = "a stream writes to the program's variables only through a hook, a buffer or a cookie that the analysed files give it";
        self.environment.assumptions.insert(assumption.to_owned());
        let hooks =
            self.functions.iter().enumerate().filter(|(_, it)| it.is_exported && is_hook(&it.name));
        let hooks: Vec<_> = hooks.map(|(id, _)| FunctionId(id)).collect();
        self.environment.hooks.clone_from(&hooks);
        let run =
            if hooks.is_empty() { BTreeSet::new() } else { self.possible_callees().closure(hooks) };
        let writes = Writes::of(self, &run, false);
        // Picolibc and avr-libc have the program define its streams, with the functions that they call.
        let defines_stream = self.globals.iter().any(|global| {
            matches!(&*global.name, "stdout" | "stderr" | "__iob")
                && (global.initialiser.is_some() || global.written)
        });
        let is_redirected =
            self.environment.redirects_streams || defines_stream || writes.follows_pointers;
        let settle = |(instruction, at)| match instruction {
            Instruction::Print(gap) if is_redirected => {
                vec![(Instruction::Clobber { gap, calls: true }, at)]
            }
            Instruction::Print(gap) => {
                let forget =
                    |id: &GlobalId| (Instruction::Forget(Variable::Global(*id), gap.clone()), at);
                let mark = (Instruction::Event(Box::new(Event::Output), Author::Other), at);
                writes.parts.keys().map(forget).chain([mark]).collect()
            }
            other => vec![(other, at)],
        };
        for block in self.functions.iter_mut().flat_map(|function| &mut function.blocks) {
            if block.instructions.iter().any(|(instruction, _)| is_print(instruction)) {
                block.instructions = block.instructions.drain(..).flat_map(settle).collect();
            }
        }
    }
}
