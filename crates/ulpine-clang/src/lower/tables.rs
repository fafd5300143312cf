//! The functions, variables and inputs of the program so far.

use std::collections::BTreeSet;
use std::mem;

use rustc_hash::FxHashMap;
use ulpine_ir::source::Span;
use ulpine_ir::types::Type;
use ulpine_ir::{Environment, Function, FunctionId, Global, GlobalId, Role, Variable};

use super::code::Builder;
use super::file::File;
use crate::tree::{Node, Text};
use crate::types::requested_align;

/// What all the files add to.
#[derive(Default)]
pub(super) struct Tables {
    pub functions: Vec<Function>,
    pub globals: Vec<Global>,
    /// The variables that the files share.
    pub externals: FxHashMap<Text, GlobalId>,
    pub draws: Vec<(String, Type)>,
    pub environment: Environment,
    pub missing: BTreeSet<String>,
    pub warnings: BTreeSet<String>,
}

impl Tables {
    pub(super) fn new_global(
        &mut self,
        file: &File,
        name: &str,
        ty: Type,
        span: Span,
        role: Role,
    ) -> GlobalId {
        self.globals.push(Global::new(name, ty, span, role, file.number));
        GlobalId(self.globals.len() - 1)
    }

    pub(super) fn global_named(&self, file: &File, name: &str) -> Option<GlobalId> {
        let is_shared = file.symbols.is_shared(file.number, name);
        if is_shared { &self.externals } else { &file.globals_by_name }.get(name).copied()
    }

    pub(super) fn variable_type<'s>(&'s self, code: &'s Builder, variable: Variable) -> &'s Type {
        match variable {
            Variable::Local(local) => &code.function.locals[local.0].ty,
            Variable::Global(global) => &self.globals[global.0].ty,
        }
    }

    /// An attribute may give a variable more alignment than its type has, or less.
    pub(super) fn note_alignment(
        &mut self,
        owner: Option<FunctionId>,
        variable: Variable,
        declaration: &Node,
    ) {
        if declaration.has("AlignedAttr") || declaration.has("PackedAttr") {
            let bytes = requested_align(declaration).unwrap_or(1);
            let known = self.environment.alignments.entry((owner, variable)).or_insert(bytes);
            *known = bytes.min(*known);
        }
    }

    /// The entry of [`Program::draws`] with this name and type.
    pub(super) fn draw(&mut self, name: &str, ty: &Type) -> usize {
        let is_it = |(known, its): &(String, Type)| {
            known == name
                && (its.shape(), its.int()) == (ty.shape(), ty.int())
                && mem::discriminant(&its.form) == mem::discriminant(&ty.form)
        };
        self.draws.iter().position(is_it).unwrap_or_else(|| {
            self.draws.push((name.to_owned(), ty.clone()));
            self.draws.len() - 1
        })
    }
}
