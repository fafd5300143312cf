//! One file, and what its names mean.

pub(super) mod callee;

use rustc_hash::FxHashMap;
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type, Types};
use ulpine_ir::{FunctionId, GlobalId, Variable};

use crate::clang::Unit;
use crate::symbols::Symbols;
use crate::tree::{Id, Node, Text};
use crate::types::Scopes;

/// What the names of one file mean, at the point that is being lowered.
pub(super) struct File<'a> {
    pub unit: &'a Unit,
    pub number: u32,
    pub symbols: &'a Symbols<'a>,
    /// `-fwrapv`: signed overflow is defined.
    pub wraps: bool,
    /// The witnesses are to be tests, in which nothing changes a volatile object.
    pub testing: bool,
    pub scopes: Scopes,
    /// The last declaration of each function, and its definition's number if it has one.
    pub declared: FxHashMap<&'a str, (&'a Node, Option<FunctionId>)>,
    /// The functions that the user defines but this file is not linked to, and what may run instead.
    pub unlinked: FxHashMap<&'a str, Option<FunctionId>>,
    /// The variables that this file has to itself.
    pub globals_by_name: FxHashMap<Text, GlobalId>,
    /// By the id of any of their declarations.
    pub variables: FxHashMap<Id, Variable>,
    /// The declarations of the local variables in scope, from the outermost in.
    pub visible: Vec<&'a Node>,
}

impl<'a> File<'a> {
    pub(super) fn new(
        unit: &'a Unit,
        number: u32,
        symbols: &'a Symbols<'a>,
        testing: bool,
    ) -> Self {
        File {
            unit,
            number,
            symbols,
            wraps: unit.compilation.has_feature("wrapv"),
            testing,
            scopes: Scopes::new(Types::new(unit.target.clone())),
            declared: FxHashMap::default(),
            unlinked: FxHashMap::default(),
            globals_by_name: FxHashMap::default(),
            variables: FxHashMap::default(),
            visible: Vec::new(),
        }
    }

    pub(super) fn span(&self, node: &Node) -> Span {
        node.span(&self.unit.sources)
    }

    pub(super) fn types(&self) -> &Types {
        &self.scopes.types
    }

    pub(super) fn is_users(&self, declaration: &Node) -> bool {
        self.unit.is_users(declaration) || self.unit.sources.is_unit(declaration.name_span().file)
    }

    pub(super) fn variable(&self, reference: &Node) -> Option<Variable> {
        self.variables.get(&reference.referenced_decl.as_ref()?.id).copied()
    }

    pub(super) fn defined(&self, function: &str) -> Option<FunctionId> {
        self.declared.get(function)?.1
    }

    /// A static struct may have more elements in its flexible array than its type tells.
    pub(super) fn static_type(&self, node: &Node) -> Type {
        let ty = self.scopes.written(&node.ty).doubted(node.doubt());
        let last = self.types().record(&ty).and_then(|record| record.fields.last());
        let is_flexible =
            last.is_some_and(|field| matches!(field.ty.form, Form::Array(_, None | Some(0))));
        if is_flexible { Type { form: Form::Opaque, ..ty } } else { ty }
    }

    /// The type after the integer promotions.
    pub(super) fn promoted(&self, ty: &Type) -> Type {
        let is_small =
            ty.int().is_some_and(|int| u64::from(int.bits) < 8 * self.types().target.int);
        if is_small { self.types().int() } else { ty.clone() }
    }

    pub(super) fn stride(&self, element: &Type) -> Option<u64> {
        if let Form::Void = element.form {
            Some(1)
        } else {
            self.types().size(element).filter(|n| *n > 0)
        }
    }

    pub(super) fn type_gap(&self, at: Span, ty: &Type) -> Gap {
        if let Some(gap) = self.types().doubt(ty) {
            return gap;
        }
        match (&*ty.spelling, &ty.form) {
            (_, Form::Array(_, None)) => {
                Gap::unmodelled("an array that is declared with no size", at)
            }
            ("", _) => Gap::unmodelled("the type of the value", at),
            (name, Form::Record(_)) => Gap::unmodelled(format!("the layout of `{name}`"), at),
            (name, _) => Gap::unmodelled(format!("the type `{name}`"), at),
        }
    }

    /// What is not understood of the build.
    pub(super) fn build_gap(&self, definition: &Node) -> Option<Gap> {
        let doubt = self.unit.compilation.doubts.first()?;
        Some(Gap { cause: Cause::Build(doubt.as_str().into()), at: definition.name_span() })
    }

    /// Whether the variable of this name is one that the linker is told to place or to keep.
    pub(super) fn is_placed_by_linker(&self, name: &str) -> bool {
        let mut variables = self.unit.root.children_of_kind("VarDecl");
        variables.any(|node| node.name == name && (node.has("SectionAttr") || node.has("UsedAttr")))
    }

    /// Whether a value of this type holds a pointer by which a variable can be changed.
    pub(super) fn can_write_through(&self, ty: &Type) -> bool {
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
