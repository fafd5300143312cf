//! What may run beside a function, or change its variables.

mod flow;

use flow::root;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;

use super::{Lowering, Value};
use crate::tree::Node;

/// The name of the variable that this assigns to a part of.
fn assigned(node: &Node) -> Option<&str> {
    let target = root(node.child(0)).ok().filter(|_| node.assigns())?;
    Some(&target.referenced_decl.as_ref()?.name)
}

impl<'a> Lowering<'a> {
    /// This sees each definition before its body is lowered.
    pub(super) fn note_surroundings(&mut self, definition: &'a Node) {
        let name = &definition.name;
        let is_exported = self.symbols.is_defined_for(self.number, name);
        let never_interrupts = self.unit.compilation.ignore.iter().any(|it| *name == &**it)
            || definition.has("ConstructorAttr")
            || definition.has("DestructorAttr")
            || Harness::named(name).is_some();
        let polled = self.polled(definition);
        let aliases = self.aliases(definition);
        let mut callees = definition.descendants().filter_map(Node::callee);
        let is_harness = callees.any(|callee| Harness::has_unset_inputs(&callee.name));
        let function = self.function();
        (function.aliases, function.is_harness) = (aliases, is_harness);
        function.has_interrupt_attribute =
            definition.inner.iter().any(|child| child.kind.ends_with("InterruptAttr"));
        (function.is_exported, function.never_interrupts) = (is_exported, never_interrupts);
        function.polled = polled;
        self.note_flows(definition);
        self.note_library_namesake(definition);
        self.require_parameters(definition);
    }

    /// Not every clang's tree gives an alias's target, so it is sought in the attribute's text, and
    /// in the line of any macro that spells that.
    fn aliases(&self, definition: &Node) -> Vec<(String, bool)> {
        let sources = &self.unit.sources;
        let names_it = |attribute: &Node| {
            let spelled = sources.line(attribute.last_spelling()).text;
            let is_in_macro = attribute.macro_call().is_some();
            let text =
                sources.text(self.span(attribute)) + " " + if is_in_macro { &spelled } else { "" };
            text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| definition.name == it)
        };
        let functions = self.unit.root.children_of_kind("FunctionDecl");
        let aliases = functions.filter(|it| it.children_of_kind("AliasAttr").any(names_it));
        let label = definition.mangled_name.trim_start_matches('\u{1}');
        let label = definition.has("AsmLabelAttr").then(|| (label.to_owned(), false));
        aliases.map(|alias| (alias.name.to_string(), alias.is_used)).chain(label).collect()
    }

    /// The volatile locals that are there for a debugger to set: those that a loop reads and does
    /// not assign, and integers that nothing assigns. The others only keep the optimiser away.
    fn polled(&self, definition: &Node) -> Vec<String> {
        let assigns =
            |code: &Node, name: &str| code.descendants().any(|it| assigned(it) == Some(name));
        let names = |code: &Node, name: &str| {
            code.descendants()
                .any(|it| it.referenced_decl.as_ref().is_some_and(|to| to.name == name))
        };
        let waits = |node: &Node, name: &str| {
            matches!(&*node.kind, "WhileStmt" | "DoStmt" | "ForStmt")
                && names(node, name)
                && !assigns(node, name)
        };
        let is_polled = |variable: &&Node| {
            let (ty, name) = (self.scopes.inferred(&variable.ty), &variable.name);
            let is_float = matches!(ty.innermost().form, Form::Float(_));
            (self.types().has_volatile(&ty) || variable.ty.qual_type.contains("volatile"))
                && ((!is_float && !assigns(definition, name))
                    || definition.descendants().any(|node| waits(node, name)))
        };
        let variables = definition.descendants().filter(|node| node.kind.ends_with("VarDecl"));
        variables.filter(is_polled).map(|variable| variable.name.to_string()).collect()
    }

    /// For the function's [`Footprint`]. Any read of a volatile object allows for a write anyway.
    pub(super) fn note_write(&mut self, place: &Place, ty: &Type, bytes: Option<u64>) {
        match place.base {
            Base::Variable(Variable::Global(global)) => {
                let further = |end: u64, index: &Index| {
                    end.checked_add((index.length? - 1).checked_mul(index.stride)?)
                };
                let end = bytes
                    .and_then(|bytes| place.indices.iter().try_fold(place.offset + bytes, further));
                self.globals[global.0].written = true;
                self.function()
                    .footprint
                    .named
                    .push((global, place.offset..end.unwrap_or(u64::MAX)));
            }
            Base::Pointer(_) if ty.volatile => self.function().footprint.writes_as_volatile = true,
            Base::Pointer(_) => self.function().footprint.writes_indirectly = true,
            Base::Variable(Variable::Local(_)) => {}
        }
    }

    pub(super) fn note_lent(&mut self, arguments: &[Value]) {
        let is_volatile = |it: &Value| it.ty.pointee().is_some_and(|target| target.volatile);
        self.function().footprint.writes_as_volatile |= arguments.iter().any(is_volatile);
        if arguments.iter().any(|argument| self.can_write_through(&argument.ty)) {
            self.function().footprint.writes_indirectly = true;
        }
    }

    pub(super) fn note_read(&mut self, place: &Place, ty: &Type) {
        let is_left_by_others = match place.base {
            Base::Variable(Variable::Local(_)) => false,
            Base::Variable(Variable::Global(id)) => self.globals[id.0].role != Role::Constant,
            Base::Pointer(_) => true,
        };
        if is_left_by_others && self.can_write_through(ty) {
            self.function().footprint.finds_pointers = true;
        }
        if is_left_by_others && ty.pointee().is_some_and(|target| target.volatile) {
            self.function().footprint.finds_volatile_pointers = true;
        }
    }

    /// Whether a value of this type holds a pointer by which a variable can be changed.
    fn can_write_through(&self, ty: &Type) -> bool {
        let ty = ty.innermost();
        match (ty.pointee(), self.types().record(ty)) {
            (Some(target), _) => {
                let is_device = self.types().record(target).is_some_and(|record| {
                    record.fields.iter().all(|field| {
                        self.types().has_volatile(&field.ty)
                            || field.name.to_lowercase().contains("reserved")
                    })
                });
                !(target.is_constant()
                    || target.volatile
                    || is_device
                    || matches!(target.form, Form::Function(_)))
            }
            (_, Some(record)) => {
                record.fields.iter().any(|field| self.can_write_through(&field.ty))
            }
            _ => false,
        }
    }
}
