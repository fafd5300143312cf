//! Joins the calls in one file to the definitions in another.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use ulpine_filter::Format;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Function, FunctionId, Local, LocalId};

use super::Linker;
use crate::symbols::Definition;
use crate::tree::Node;

/// The function that has each name in each unit.
pub(in crate::lower) type Bodies<'a> = FxHashMap<(u32, &'a str), FunctionId>;

impl<'a> Linker<'_, 'a> {
    pub(in crate::lower) fn link_functions(&mut self, bodies: &Bodies<'a>) {
        // A function may be declared in a block or not at all, so this goes by its uses.
        let mut uses: IndexMap<&str, (&Node, Vec<&Node>)> = IndexMap::new();
        for node in self.file.unit.root.descendants() {
            if let Some(function) = node.callee().or(node.referenced_decl.as_deref())
                && function.kind == "FunctionDecl"
            {
                let (_, calls) = uses.entry(&function.name).or_insert((node, Vec::new()));
                calls.extend(node.callee().map(|_| node));
            }
        }
        for (name, (first, calls)) in uses {
            let (declaration, own) = self.file.declared.get(name).copied().unzip();
            let is_weak = declaration.is_some_and(|node| node.has("WeakAttr"));
            let is_renamed = declaration.is_some_and(|node| node.has("AsmLabelAttr"));
            let is_settled = (own.flatten().is_some() && !is_weak) || is_renamed;
            if is_settled || !self.file.symbols.is_defined_for(self.file.number, name) {
                continue;
            }
            let definition = match self.file.symbols.callable(self.file.number, name) {
                Ok(definition) => definition,
                Err(why) => {
                    self.program.warnings.insert(why);
                    self.file.unlinked.insert(name, own.flatten());
                    continue;
                }
            };
            let Definition { unit, node, weak, .. } = *definition;
            let function = bodies.get(&(unit, name)).copied();
            let misfit = function.map_or(Some(first), |function| {
                calls.into_iter().find(|call| !self.call_fits(call, node, function))
            });
            if let Some(misfit) = misfit {
                self.disagrees(name, misfit, node.name_span());
            }
            if weak || misfit.is_some() {
                self.file.unlinked.insert(name, function);
            } else {
                let declaration = declaration.filter(|_| !is_weak).unwrap_or(node);
                self.file.declared.insert(name, (declaration, function));
            }
        }
    }

    /// Whether a call passes what the definition takes, and expects what it gives.
    fn call_fits(&self, call: &Node, definition: &Node, function: FunctionId) -> bool {
        let Function { locals, parameters, .. } = &self.program.functions[function.0];
        let is_variadic = |function: &Node| function.ty.qual_type.contains("...");
        let (arguments, is_old_style) = (&call.inner[1..], self.is_old_style(definition));
        let fits = |(argument, parameter): (&Node, &Local)| {
            let taken = match parameter.ty.form {
                _ if !is_old_style => parameter.ty.clone(),
                Form::Float(Format::BINARY32) => Type::new(Form::Float(Format::BINARY64), "double"),
                _ => self.file.promoted(&parameter.ty),
            };
            self.file.types().passes_as(&self.file.scopes.inferred(&argument.ty), &taken)
        };
        let (expected, result) =
            (self.file.scopes.inferred(&call.ty), &locals[LocalId::RESULT.0].ty);
        let most = if is_variadic(definition) { usize::MAX } else { *parameters };
        call.callee().is_some_and(|callee| is_variadic(callee) == is_variadic(definition))
            && (*parameters..=most).contains(&arguments.len())
            && arguments.iter().zip(&locals[1..]).all(fits)
            && self.file.types().passes_as(result, &expected)
            && self.file.types().agree(result, &expected)
    }

    /// `f(x) float x; {…}` takes its arguments promoted. Only the text tells it from a prototype.
    fn is_old_style(&self, definition: &Node) -> bool {
        definition.children_of_kind("ParmVarDecl").next().is_some_and(|first| {
            let between = Span { end: self.file.span(first).start, ..definition.name_span() };
            let text = self.file.unit.sources.text(between);
            text.rfind(')') > text.rfind('(')
        })
    }
}
