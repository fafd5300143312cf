//! Declares each file's functions and variables, and joins them to the others' definitions.

pub(super) mod function;
mod range;
mod statics;
mod variable;

use range::ends;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Function, FunctionId, Local};

use super::file::File;
use super::tables::Tables;
use crate::tree::{Node, TypeName};

/// It reads declarations, and emits no code.
pub(super) struct Linker<'s, 'a> {
    pub file: &'s mut File<'a>,
    pub program: &'s mut Tables,
}

impl<'a> Linker<'_, 'a> {
    /// Declares all but the variables that another unit may define, and gives the bodies to lower.
    pub(super) fn declare_own(&mut self) -> Vec<(FunctionId, &'a Node)> {
        let mut definitions = Vec::new();
        for node in &self.file.unit.root.inner {
            if node.kind == "VarDecl" {
                self.file.scopes.note_variable(node);
            }
            match node.kind.as_str() {
                "VarDecl" if self.file.symbols.is_imported(self.file.number, &node.name) => {}
                "VarDecl" => self.declare_global(node),
                "FunctionDecl" => {
                    let new = node.body().is_some().then(|| self.declare_function(node));
                    definitions.extend(new.map(|id| (id, node)));
                    let earlier = self.file.declared.get(&*node.name).and_then(|(_, id)| *id);
                    self.file.declared.insert(&node.name, (node, new.or(earlier)));
                }
                _ => self.file.scopes.declare(node, self.file.unit),
            }
        }
        definitions
    }

    pub(super) fn declare_function(&mut self, node: &'a Node) -> FunctionId {
        let result = match self.file.scopes.written(&node.ty).form {
            Form::Function(result) => Type::clone(&result),
            _ => Type::new(Form::Opaque, &node.ty.qual_type),
        };
        let span = node.name_span();
        let parameters = node.children_of_kind("ParmVarDecl").map(|parameter| Local {
            name: parameter.name.to_string(),
            ty: self.parameter_type(parameter),
            escapes: false,
        });
        let result = Local { name: "return".to_owned(), ty: result, escapes: false };
        let locals: Vec<_> = std::iter::once(result).chain(parameters).collect();
        self.program.functions.push(Function {
            name: node.name.to_string(),
            span,
            unit: self.file.number,
            parameters: locals.len() - 1,
            locals,
            ends: ends(node),
            inline_only: node.inline && node.storage_class.is_empty(),
            ..Function::default()
        });
        FunctionId(self.program.functions.len() - 1)
    }

    fn parameter_type(&self, parameter: &Node) -> Type {
        let ty = self.file.scopes.written(&parameter.ty);
        match &ty.form {
            Form::Array(element, _) => Type::clone(element).pointer_to(),
            _ => ty,
        }
    }

    /// Each record that this unit names, and whether it gives its fields there.
    pub(super) fn tags(&self) -> Vec<(Type, bool)> {
        let tag = |node: &Node| {
            let qual_type = format!("{} {}", node.tag_used, node.name).as_str().into();
            let name = TypeName { qual_type, ..TypeName::default() };
            (self.file.scopes.inferred(&name), node.complete_definition)
        };
        let records = self.file.unit.root.descendants().filter(|node| node.kind == "RecordDecl");
        records.filter(|node| !node.name.is_empty()).map(tag).collect()
    }

    fn disagrees(&mut self, name: &str, here: &Node, there: Span) {
        let sources = &self.file.unit.sources;
        let [here, there] = [self.file.span(here), there].map(|span| sources.describe(span));
        self.program.warnings.insert(format!(
            "the type of `{name}` at {here} disagrees with that at {there}, so the two are not linked"
        ));
    }
}
