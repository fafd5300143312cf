//! What may run beside a function, or change its variables.

mod flow;

use flow::root;
use ulpine_ir::Harness;
use ulpine_ir::types::Form;

use super::code::Builder;
use super::file::File;
use super::tables::Tables;
use crate::tree::Node;

/// The name of the variable that this assigns to a part of.
fn assigned(node: &Node) -> Option<&str> {
    let target = root(node.child(0)).ok().filter(|_| node.assigns())?;
    Some(&target.referenced_decl.as_ref()?.name)
}

/// It reads a whole definition, and emits no code.
pub(super) struct Surroundings<'s> {
    pub code: &'s mut Builder,
    pub file: &'s File<'s>,
    pub program: &'s mut Tables,
}

impl Surroundings<'_> {
    /// This sees each definition before its body is lowered.
    pub(super) fn note_surroundings(&mut self, definition: &Node) {
        let name = &definition.name;
        let is_exported = self.file.symbols.is_defined_for(self.file.number, name);
        let never_interrupts = self.file.unit.compilation.ignore.iter().any(|it| *name == &**it)
            || definition.has("ConstructorAttr")
            || definition.has("DestructorAttr")
            || Harness::named(name).is_some();
        let polled = self.polled(definition);
        let aliases = self.aliases(definition);
        let mut callees = definition.descendants().filter_map(Node::callee);
        let is_harness = callees.any(|callee| Harness::has_unset_inputs(&callee.name));
        let function = &mut self.code.function;
        (function.aliases, function.is_harness) = (aliases, is_harness);
        function.has_interrupt_attribute =
            definition.inner.iter().any(|child| child.kind.ends_with("InterruptAttr"));
        (function.is_exported, function.never_interrupts) = (is_exported, never_interrupts);
        let is_kept = ["ConstructorAttr", "DestructorAttr", "SectionAttr", "UsedAttr"];
        function.is_internal = self.file.symbols.is_static(self.file.number, name)
            && !is_kept.iter().any(|attribute| definition.has(attribute));
        function.polled = polled;
        self.note_flows(definition);
    }

    /// Not every clang's tree gives an alias's target, so it is sought in the attribute's text, and
    /// in the line of any macro that spells that.
    fn aliases(&self, definition: &Node) -> Vec<(String, bool)> {
        let sources = &self.file.unit.sources;
        let names_it = |attribute: &Node| {
            let spelled = sources.line(attribute.last_spelling()).text;
            let is_in_macro = attribute.macro_call().is_some();
            let text = sources.text(self.file.span(attribute))
                + " "
                + if is_in_macro { &spelled } else { "" };
            text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| definition.name == it)
        };
        let functions = self.file.unit.root.children_of_kind("FunctionDecl");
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
            let (ty, name) = (self.file.scopes.inferred(&variable.ty), &variable.name);
            let is_float = matches!(ty.innermost().form, Form::Float(_));
            (self.file.types().has_volatile(&ty) || variable.ty.qual_type.contains("volatile"))
                && ((!is_float && !assigns(definition, name))
                    || definition.descendants().any(|node| waits(node, name)))
        };
        let variables = definition.descendants().filter(|node| node.kind.ends_with("VarDecl"));
        variables.filter(is_polled).map(|variable| variable.name.to_string()).collect()
    }
}
