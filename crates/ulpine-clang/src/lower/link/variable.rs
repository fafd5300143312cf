//! The declarations of variables with static storage.

use ulpine_ir::types::Type;
use ulpine_ir::{GlobalId, Role, Variable};

use super::{Linker, statics};
use crate::param::PARAM_PREFIX;
use crate::tree::Node;

impl<'a> Linker<'_, 'a> {
    /// Declares the variables that were left until their definitions had been.
    pub(in crate::lower) fn declare_imports(&mut self) {
        for node in self.file.unit.root.children_of_kind("VarDecl") {
            if !self.file.symbols.is_imported(self.file.number, &node.name) {
                continue;
            }
            // With no definition, a later file may be the one that gives an array its size.
            let ty = self.file.static_type(node);
            if let Some(id) = self.program.global_named(self.file, &node.name)
                && self.file.symbols.definitions(&node.name).is_empty()
                && self.file.types().size(&self.program.globals[id.0].ty).is_none()
                && self.fits(&ty, id)
            {
                self.program.globals[id.0].ty = ty;
            }
            self.declare_global(node);
        }
    }

    /// Marks the file's static variables, and those of them that it only reads.
    pub(in crate::lower) fn note_statics(&mut self) {
        let (file, unwritten) = (&*self.file, statics::unwritten(self.file.unit));
        for (name, id) in &file.globals_by_name {
            let global = &mut self.program.globals[id.0];
            global.is_internal = file.symbols.is_static(file.number, name);
            // The tests of several files have one copy of a header's variable, for any to write.
            global.is_only_read = unwritten.contains(&**name)
                && (!file.testing || global.span.file == file.number)
                && global.initialiser.is_some()
                && file.types().size(&global.ty).is_some()
                && !file.types().has_volatile(&global.ty);
        }
    }

    /// A variable that is left out of `variables` reads and writes as unknown memory.
    pub(in crate::lower) fn declare_global(&mut self, node: &'a Node) {
        let (name, ty) = (&*node.name, self.file.static_type(node));
        let id = self
            .program
            .global_named(self.file, name)
            .unwrap_or_else(|| self.first_declaration(node, &ty));
        self.program.note_alignment(None, Variable::Global(id), node);
        let (owner, system) = (self.program.globals[id.0].unit, !self.file.is_users(node));
        if owner == self.file.number {
            self.program.globals[id.0].system = system;
            if self.file.types().size(&ty).is_some() {
                self.program.globals[id.0].ty = ty;
            }
        } else if ty.doubt.is_some() || self.program.globals[id.0].ty.doubt.is_some() {
            // What one file does not understand of a variable, no file does.
            let known = &mut self.program.globals[id.0].ty;
            *known = known.clone().doubted(node.doubt());
            if known.doubt.is_none() {
                return;
            }
        } else if !self.fits(&ty, id) {
            return self.disagrees(name, node, self.program.globals[id.0].span);
        } else if self.file.symbols.may_point_at_disputed(name) {
            return;
        }
        // An alias shares its bytes with another variable, and a weak one may not be there at all.
        let may_be_absent = node.has("WeakAttr") && self.file.symbols.definitions(name).is_empty();
        if !node.has("AliasAttr") && !node.has("AsmLabelAttr") && !may_be_absent {
            self.file.variables.insert(node.id, Variable::Global(id));
        }
    }

    fn first_declaration(&mut self, node: &'a Node, ty: &Type) -> GlobalId {
        let (name, role) = match node.name.strip_prefix(PARAM_PREFIX) {
            Some(name) => (name, Role::Param),
            None => (&*node.name, Role::Variable),
        };
        let id = self.program.new_global(self.file, name, ty.clone(), node.name_span(), role);
        self.program.globals[id.0].needs_file = self.file.symbols.has_namesakes(&node.name);
        match self.file.symbols.is_shared(self.file.number, &node.name) {
            true => self.program.externals.insert(node.name.clone(), id),
            false => self.file.globals_by_name.insert(node.name.clone(), id),
        };
        id
    }

    /// Whether another unit's variable can be used through a declaration of this type.
    fn fits(&self, ty: &Type, id: GlobalId) -> bool {
        let global = &self.program.globals[id.0];
        self.file.types().agree(ty, &global.ty)
            && (ty.is_constant() || global.role != Role::Constant)
    }
}
