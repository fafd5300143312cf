//! Variables with static storage: their declarations, and the functions that initialise them.

use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::*;

use super::Lowering;
use super::image::Image;
use crate::param::PARAM_PREFIX;
use crate::symbols::defines;
use crate::tree::{Effect, Mark, Node};

impl<'a> Lowering<'a> {
    /// A static struct may have more elements in its flexible array than its type tells.
    pub(super) fn static_type(&self, node: &Node) -> Type {
        let ty = self.scopes.written(&node.ty).doubted(node.doubt());
        let last = self.types().record(&ty).and_then(|record| record.fields.last());
        let is_flexible =
            last.is_some_and(|field| matches!(field.ty.form, Form::Array(_, None | Some(0))));
        if is_flexible { Type { form: Form::Opaque, ..ty } } else { ty }
    }

    pub(super) fn global_named(&self, name: &str) -> Option<GlobalId> {
        let is_shared = self.symbols.is_shared(self.number, name);
        if is_shared { &self.externals } else { &self.globals_by_name }.get(name).copied()
    }

    /// Declares the variables that were left until their definitions had been.
    pub(super) fn declare_imports(&mut self) {
        for node in self.unit.root.children_of_kind("VarDecl") {
            if !self.symbols.is_imported(self.number, &node.name) {
                continue;
            }
            // With no definition, a later file may be the one that gives an array its size.
            let ty = self.static_type(node);
            if let Some(id) = self.global_named(&node.name)
                && self.symbols.definitions(&node.name).is_empty()
                && self.types().size(&self.globals[id.0].ty).is_none()
                && self.fits(&ty, id)
            {
                self.globals[id.0].ty = ty;
            }
            self.declare_global(node);
        }
    }

    /// A variable that is left out of `variables` reads and writes as unknown memory.
    pub(super) fn declare_global(&mut self, node: &'a Node) {
        let (name, ty) = (&*node.name, self.static_type(node));
        let id = self.global_named(name).unwrap_or_else(|| self.first_declaration(node, &ty));
        let (owner, system) = (self.globals[id.0].unit, !self.is_users(node));
        if owner == self.number {
            self.globals[id.0].system = system;
            if self.types().size(&ty).is_some() {
                self.globals[id.0].ty = ty;
            }
        } else if ty.doubt.is_some() || self.globals[id.0].ty.doubt.is_some() {
            // What one file does not understand of a variable, no file does.
            let known = &mut self.globals[id.0].ty;
            *known = known.clone().doubted(node.doubt());
            if known.doubt.is_none() {
                return;
            }
        } else if !self.fits(&ty, id) {
            return self.disagrees(name, node, self.globals[id.0].span);
        } else if self.symbols.may_point_at_disputed(name) {
            return;
        }
        // An alias shares its bytes with another variable, and a weak one may not be there at all.
        let may_be_absent = node.has("WeakAttr") && self.symbols.definitions(name).is_empty();
        if !node.has("AliasAttr") && !node.has("AsmLabelAttr") && !may_be_absent {
            self.variables.insert(node.id, Variable::Global(id));
        }
    }

    fn first_declaration(&mut self, node: &'a Node, ty: &Type) -> GlobalId {
        let (name, role) = match node.name.strip_prefix(PARAM_PREFIX) {
            Some(name) => (name, Role::Param),
            None => (&*node.name, Role::Variable),
        };
        let id = self.new_global(name, ty.clone(), node.name_span(), role);
        self.globals[id.0].needs_file = self.symbols.has_namesakes(&node.name);
        match self.symbols.is_shared(self.number, &node.name) {
            true => self.externals.insert(&node.name, id),
            false => self.globals_by_name.insert(&node.name, id),
        };
        id
    }

    /// Whether another unit's variable can be used through a declaration of this type.
    fn fits(&self, ty: &Type, id: GlobalId) -> bool {
        let global = &self.globals[id.0];
        self.types().agree(ty, &global.ty) && (ty.is_constant() || global.role != Role::Constant)
    }

    pub(super) fn new_global(&mut self, name: &str, ty: Type, span: Span, role: Role) -> GlobalId {
        self.globals.push(Global::new(name, ty, span, role, self.number));
        GlobalId(self.globals.len() - 1)
    }

    pub(super) fn define_globals(&mut self) {
        // A file outside the run may give a weak variable another value.
        let is_definite = |node: &&Node| defines(node) && !node.has("WeakAttr");
        let mut variables: Vec<_> =
            self.unit.root.children_of_kind("VarDecl").filter(is_definite).collect();
        // A tentative definition gives way to one with an initialiser.
        variables.sort_by_key(|node| node.initialiser().is_none());
        for node in variables {
            if let Some(id) = self.global_named(&node.name)
                && let Global { unit, initialiser: None, .. } = self.globals[id.0]
                && unit == self.number
            {
                self.define_variable(id, node);
            }
        }
    }

    /// Start-up code need not clear a section of the user's, such as `.noinit`.
    pub(super) fn define_variable(&mut self, global: GlobalId, node: &'a Node) {
        let variable = Variable::Global(global);
        let unset = self.build_gap(node).or_else(|| node.marked(Effect::Unset).map(Mark::gap));
        // A looser arithmetic may give an initialiser another value.
        let loose = node.marked(Effect::Loose).filter(|_| computes_floats(node)).map(Mark::gap);
        if let Some(gap) = unset.or(loose) {
            return self.define_global(global, Instruction::Forget(variable, gap), None);
        }
        let start = if node.has("SectionAttr") && node.initialiser().is_none() {
            let gap = Gap::unmodelled("the first value in the section", node.name_span());
            Instruction::Forget(variable, gap)
        } else {
            Instruction::Clear(variable)
        };
        self.define_global(global, start, node.initialiser());
    }

    pub(super) fn define_global(
        &mut self,
        global: GlobalId,
        start: Instruction,
        initialiser: Option<&'a Node>,
    ) {
        let Global { name, ty, span, role, .. } = &self.globals[global.0];
        if *role == Role::Param {
            return;
        }
        let (ty, span, id) = (ty.clone(), *span, FunctionId(self.functions.len()));
        let (name, unit) = (name.clone(), self.number);
        self.functions.push(Function { name, span, unit, ..Function::default() });
        let mut read = initialiser
            .into_iter()
            .flat_map(Node::descendants)
            .filter_map(|node| self.variable(node));
        let configured = read.any(
            |variable| matches!(variable, Variable::Global(id) if self.globals[id.0].configured),
        );
        self.globals[global.0].configured = configured;
        self.globals[global.0].initialiser = Some(id);
        self.in_function(id, |this| {
            // Without a `--param`, the compiler works it out and nothing is left to go wrong.
            (this.body.quiet, this.body.is_static) = (!configured, true);
            this.local("", Type::new(Form::Void, "void"));
            let is_plain =
                matches!(start, Instruction::Clear(_)) && !configured && initialiser.is_some();
            this.body.image = this
                .types()
                .size(&ty)
                .filter(|_| is_plain)
                .and_then(|size| Image::new(global, size));
            if this.body.image.is_none() {
                this.emit(start);
            }
            if let Some(initialiser) = initialiser {
                this.initialise(Variable::Global(global).into(), &ty, initialiser);
            }
            this.globals[global.0].image = this.body.image.take().map(Image::into_bytes);
        });
    }
}

fn computes_floats(variable: &Node) -> bool {
    let is_float = |node: &Node| ["float", "double"].iter().any(|it| node.ty.plain().contains(it));
    variable.descendants().any(|node| node.kind == "BinaryOperator" && is_float(node))
}
