//! Digests of the parts of a linked program.
//!
//! A function's code follows from its own file's tree, and from what linking has added: which names
//! have a definition, the layouts of structs that other files complete, and facts about the whole
//! program. Functions and variables go by name here, since their numbers change with every file.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::sync::OnceLock;

use indexmap::IndexSet;
use ulpine_ir::types::{Field, Form, Record, Type};
use ulpine_ir::*;

use super::digest::{self, Digest, Parts};
use crate::project::Loaded;

pub(super) struct Digests<'a> {
    program: &'a Program,
    /// Of all that each unit's tree was made from, where that is known.
    units: Vec<Option<Digest>>,
    files: Vec<OnceLock<Digest>>,
    functions: Vec<OnceLock<Option<Digest>>>,
    /// Of what any verdict may depend on.
    pub whole: Digest,
}

impl<'a> Digests<'a> {
    pub(super) fn new(loaded: &'a Loaded, units: Vec<Option<Digest>>) -> Self {
        let program: &Program = &loaded.program;
        let files = program.sources.names().map(|_| OnceLock::new()).collect();
        let functions = program.functions.iter().map(|_| OnceLock::new()).collect();
        let mut digests = Digests { program, units, files, functions, whole: 0 };
        // The warnings name the definitions that are not linked.
        digests.whole = digest::of((digests.surroundings(), &loaded.warnings));
        digests
    }

    pub(super) fn name(&self, function: FunctionId) -> (&'a str, &'a str) {
        let function = &self.program.functions[function.0];
        (self.program.sources.name(function.unit), &function.name)
    }

    /// Of all that a run from this entry may execute or read.
    pub(super) fn entry(&self, entry: FunctionId) -> Option<Digest> {
        let program = self.program;
        let mut roots = program.precondition_functions(entry);
        roots.extend(program.handlers_left_to(entry, &program.entries));
        let mut parts = Parts::default();
        parts.add(Vec::from_iter(roots.iter().map(|root| self.name(*root))));
        let effects = Effects::of_calls(program, roots.into_iter().chain([entry]));
        for function in effects.functions {
            parts.add(self.function(function)?);
        }
        effects.globals.into_iter().for_each(|global| parts.add(self.global(global)));
        program.environment.handlers.iter().for_each(|it| parts.add(it.interrupts(program, entry)));
        Some(parts.digest())
    }

    /// Of its own code. `None` if its file may mean something else in the next run.
    pub(super) fn function(&self, id: FunctionId) -> Option<Digest> {
        *self.functions[id.0].get_or_init(|| {
            let (function, mut parts) = (&self.program.functions[id.0], Parts::default());
            parts.add((self.units[function.unit as usize]?, &function.name, function.span.start));
            parts.add((function.is_exported, self.program.environment.printers.contains(&id)));
            parts.add(Vec::from_iter(function.mentions.iter().map(|it| self.name(*it))));
            parts.add(self.layouts(function.locals.iter().map(|local| &local.ty)));
            let mut files = IndexSet::from([function.span.file]);
            for (instruction, at) in function.blocks.iter().flat_map(|block| &block.instructions) {
                files.insert(at.file);
                parts.add(discriminant(instruction));
                match instruction {
                    Instruction::Set(_, computation) => parts.add(discriminant(computation)),
                    Instruction::Call { function, .. } => parts.add(self.name(*function)),
                    Instruction::Clobber { calls, .. } => parts.add(calls),
                    _ => {}
                }
            }
            files.into_iter().for_each(|file| parts.add(self.file(file)));
            Some(parts.digest())
        })
    }

    /// Of its name and its text as the report quotes them.
    pub(super) fn file(&self, file: u32) -> Digest {
        let sources = &self.program.sources;
        *self.files[file as usize].get_or_init(|| match sources.from(file, 0) {
            // The headers that we write for clang are gone, and had other names in each run.
            [] => 0,
            text => digest::of((sources.name(file), sources.is_unit(file), digest::of_bytes(text))),
        })
    }

    /// Its first value is a function's work.
    fn global(&self, id: GlobalId) -> Digest {
        let Global {
            name: _,
            unit: _,
            ty,
            span,
            role,
            needs_file,
            initialiser,
            image,
            written,
            shared,
            configured,
            system,
            is_internal,
            is_only_read,
        } = &self.program.globals[id.0];
        let line = self.program.sources.line_number(*span);
        let flags = (
            needs_file,
            initialiser.is_some(),
            image.is_some(),
            written,
            shared,
            configured,
            system,
        );
        let alignment = self.program.environment.alignments.get(&(None, Variable::Global(id)));
        let linkage = (*role as u8, is_internal, is_only_read);
        digest::of((self.global_name(id), self.layouts([ty]), alignment, line, linkage, flags))
    }

    fn global_name(&self, id: GlobalId) -> (&'a str, &'a str) {
        let global = &self.program.globals[id.0];
        (self.program.sources.name(global.unit), &global.name)
    }

    /// Of these types, and of all that they hold or point to.
    fn layouts(&self, types: impl IntoIterator<Item = &'a Type>) -> Digest {
        let Program { types: all, sources, .. } = self.program;
        let (mut pending, mut seen, mut parts) =
            (Vec::from_iter(types), IndexSet::new(), Parts::default());
        while let Some(ty) = pending.pop() {
            parts.add((discriminant(&ty.form), ty.constant, ty.volatile, ty.realigned));
            parts.add(all.doubt(ty).map(|gap| gap.describe(sources)));
            match &ty.form {
                Form::Int(int) => parts.add((int.bits, int.signed)),
                Form::Float(format) => parts.add((format.width(), format.precision())),
                Form::Pointer(inner) | Form::Function(inner) => pending.push(inner),
                Form::Array(element, length) => {
                    parts.add(length);
                    pending.push(element);
                }
                Form::Record(id) => {
                    let (number, is_new) = seen.insert_full(*id);
                    parts.add((number, all.record(ty).is_some()));
                    let Some(Record { size, align, union, volatile, fields }) =
                        all.record(ty).filter(|_| is_new)
                    else {
                        continue;
                    };
                    parts.add((size, align, union, volatile, fields.len()));
                    for Field { name, ty, offset, bit_field } in fields {
                        parts.add((name, offset, bit_field.map(|bits| (bits.shift, bits.width))));
                        pending.push(ty);
                    }
                }
                Form::Void | Form::Bool | Form::Opaque => {}
            }
        }
        parts.digest()
    }

    /// The structs are taken apart in full, so that a new field does not compile until it has a place.
    fn surroundings(&self) -> Digest {
        let Program {
            sources,
            types,
            params,
            shares_globals,
            environment,
            constructor,
            // These come in by the functions that use them.
            functions: _,
            entries: _,
            private: _,
            preconditions: _,
            globals: _,
            draws: _,
            missing: _,
            // These come in by the options.
            ranges: _,
        } = self.program;
        let Environment {
            rounding,
            control,
            handlers,
            published,
            made_volatile,
            given_to_devices,
            hooks,
            redirects_streams,
            // The analysis does not read these, or reads them by function.
            alignments: _,
            stubs: _,
            wrappers: _,
            prototypes: _,
            flows: _,
            printers: _,
            premises: _,
            sequence: _,
            assumptions: _,
        } = environment;
        let mut parts = Parts::default();
        parts.add((sources.is_unit(1), format!("{:?}", types.target), shares_globals));
        parts.add(constructor.as_ref().map(|gap| gap.describe(sources)));
        parts.add(Vec::from_iter(params.iter().map(|param| self.global(*param))));
        parts.add((rounding.is_some(), control.may_flush, control.is_written, redirects_streams));
        parts.add(Vec::from_iter(hooks.iter().map(|hook| self.name(*hook))));
        for Handler { function, is_marked, writes, .. } in handlers {
            let Writes { parts: written, follows_pointers, follows_volatile_pointers } = writes;
            parts.add((
                self.name(*function),
                is_marked,
                follows_pointers,
                follows_volatile_pointers,
            ));
            parts.add(Vec::from_iter(
                written.iter().map(|(id, bytes)| (self.global_name(*id), bytes)),
            ));
        }
        parts.add([published, made_volatile, given_to_devices].map(|set| self.holders(set)));
        parts.digest()
    }

    fn holders(&self, holders: &BTreeSet<Holder>) -> Digest {
        let mut parts = Parts::default();
        for holder in holders {
            parts.add(discriminant(holder));
            match holder {
                Holder::Function(function) => parts.add(self.name(*function)),
                Holder::Address(named) | Holder::Contents(named) | Holder::Behind(named) => {
                    match named {
                        Named::Global(global) => parts.add(self.global_name(*global)),
                        Named::Local(function, name) => parts.add((self.name(*function), name)),
                    }
                }
                _ => {}
            }
        }
        parts.digest()
    }
}
