//! Takes the units in turns, and joins each one's declarations to the others' definitions.

use std::mem::swap;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use ulpine_filter::Format;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type, Types};
use ulpine_ir::*;

use super::Lowering;
use crate::clang::Unit;
use crate::symbols::Definition;
use crate::tree::{Id, Node, TypeName};
use crate::types::Scopes;

/// A unit's share of [`Lowering`], while it is another's turn.
pub(super) struct Parked<'a> {
    unit: &'a Unit,
    number: u32,
    wraps: bool,
    scopes: Scopes,
    declared: FxHashMap<&'a str, (&'a Node, Option<FunctionId>)>,
    unlinked: FxHashMap<&'a str, Option<FunctionId>>,
    globals_by_name: FxHashMap<&'a str, GlobalId>,
    variables: FxHashMap<Id, Variable>,
}

/// The function that has each name in each unit.
type Bodies<'a> = FxHashMap<(u32, &'a str), FunctionId>;

impl<'a> Parked<'a> {
    pub(super) fn new((number, unit): (u32, &'a Unit)) -> Self {
        let scopes = Scopes::new(Types::new(unit.target.clone()));
        let (declared, unlinked, globals_by_name, variables) = Default::default();
        Parked {
            unit,
            number,
            wraps: unit.compilation.has_feature("wrapv"),
            scopes,
            declared,
            unlinked,
            globals_by_name,
            variables,
        }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn in_each<T>(
        &mut self,
        units: &mut [Parked<'a>],
        mut job: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        let in_one = |unit: &mut Parked<'a>| {
            self.change_places(unit);
            let result = job(self);
            self.change_places(unit);
            result
        };
        units.iter_mut().map(in_one).collect()
    }

    fn change_places(&mut self, other: &mut Parked<'a>) {
        swap(&mut self.unit, &mut other.unit);
        swap(&mut self.number, &mut other.number);
        swap(&mut self.wraps, &mut other.wraps);
        swap(&mut self.scopes, &mut other.scopes);
        self.scopes.types.swap_records(&mut other.scopes.types);
        swap(&mut self.declared, &mut other.declared);
        swap(&mut self.unlinked, &mut other.unlinked);
        swap(&mut self.globals_by_name, &mut other.globals_by_name);
        swap(&mut self.variables, &mut other.variables);
    }

    pub(super) fn link(&mut self, units: &mut [Parked<'a>]) {
        let tags = self.in_each(units, |this| this.tags());
        self.scopes.types.complete(tags.concat());
        self.in_each(units, Lowering::declare_imports);
        let mut bodies = Bodies::default();
        for unit in &*units {
            let defined = unit.declared.iter().filter_map(|(name, (_, id))| Some((*name, (*id)?)));
            bodies.extend(defined.map(|(name, id)| ((unit.number, name), id)));
        }
        self.in_each(units, |this| this.link_functions(&bodies));
    }

    /// Each record that this unit names, and whether it gives its fields there.
    fn tags(&self) -> Vec<(Type, bool)> {
        let tag = |node: &Node| {
            let qual_type = format!("{} {}", node.tag_used, node.name).as_str().into();
            let name = TypeName { qual_type, ..TypeName::default() };
            (self.scopes.inferred(&name), node.complete_definition)
        };
        let records = self.unit.root.descendants().filter(|node| node.kind == "RecordDecl");
        records.filter(|node| !node.name.is_empty()).map(tag).collect()
    }

    fn link_functions(&mut self, bodies: &Bodies<'a>) {
        // A function may be declared in a block or not at all, so this goes by its uses.
        let mut uses: IndexMap<&str, (&Node, Vec<&Node>)> = IndexMap::new();
        for node in self.unit.root.descendants() {
            if let Some(function) = node.callee().or(node.referenced_decl.as_deref())
                && function.kind == "FunctionDecl"
            {
                let (_, calls) = uses.entry(&function.name).or_insert((node, Vec::new()));
                calls.extend(node.callee().map(|_| node));
            }
        }
        for (name, (first, calls)) in uses {
            let (declaration, own) = self.declared.get(name).copied().unzip();
            let is_weak = declaration.is_some_and(|node| node.has("WeakAttr"));
            let is_renamed = declaration.is_some_and(|node| node.has("AsmLabelAttr"));
            let is_settled = (own.flatten().is_some() && !is_weak) || is_renamed;
            if is_settled || !self.symbols.is_defined_for(self.number, name) {
                continue;
            }
            let definition = match self.symbols.callable(self.number, name) {
                Ok(definition) => definition,
                Err(why) => {
                    self.warnings.insert(why);
                    self.unlinked.insert(name, own.flatten());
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
                self.unlinked.insert(name, function);
            } else {
                let declaration = declaration.filter(|_| !is_weak).unwrap_or(node);
                self.declared.insert(name, (declaration, function));
            }
        }
    }

    /// Whether a call passes what the definition takes, and expects what it gives.
    fn call_fits(&self, call: &Node, definition: &Node, function: FunctionId) -> bool {
        let Function { locals, parameters, .. } = &self.functions[function.0];
        let is_variadic = |function: &Node| function.ty.qual_type.contains("...");
        let (arguments, is_old_style) = (&call.inner[1..], self.is_old_style(definition));
        let fits = |(argument, parameter): (&Node, &Local)| {
            let taken = match parameter.ty.form {
                _ if !is_old_style => parameter.ty.clone(),
                Form::Float(Format::BINARY32) => Type::new(Form::Float(Format::BINARY64), "double"),
                _ => self.promoted(&parameter.ty),
            };
            self.types().passes_as(&self.scopes.inferred(&argument.ty), &taken)
        };
        let (expected, result) = (self.scopes.inferred(&call.ty), &locals[LocalId::RESULT.0].ty);
        let most = if is_variadic(definition) { usize::MAX } else { *parameters };
        call.callee().is_some_and(|callee| is_variadic(callee) == is_variadic(definition))
            && (*parameters..=most).contains(&arguments.len())
            && arguments.iter().zip(&locals[1..]).all(fits)
            && self.types().passes_as(result, &expected)
            && self.types().agree(result, &expected)
    }

    /// `f(x) float x; {…}` takes its arguments promoted. Only the text tells it from a prototype.
    fn is_old_style(&self, definition: &Node) -> bool {
        definition.children_of_kind("ParmVarDecl").next().is_some_and(|first| {
            let between = Span { end: self.span(first).start, ..definition.name_span() };
            let text = self.unit.sources.text(between);
            text.rfind(')') > text.rfind('(')
        })
    }

    pub(super) fn disagrees(&mut self, name: &str, here: &Node, there: Span) {
        let sources = &self.unit.sources;
        let [here, there] = [self.span(here), there].map(|span| sources.describe(span));
        self.warnings.insert(format!(
            "the type of `{name}` at {here} disagrees with that at {there}, so the two are not linked"
        ));
    }
}
