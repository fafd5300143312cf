//! Starts the lowering of each function, and of the initialiser of each static object.

use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Function, FunctionId, Global, GlobalId, Instruction, LocalId, Role, Variable};

use super::Lowering;
use super::jumps::Jumps;
use crate::lower::code::Builder;
use crate::lower::code::image::Image;
use crate::lower::file::File;
use crate::lower::float::FloatState;
use crate::lower::tables::Tables;
use crate::symbols::defines;
use crate::tree::{Effect, Mark, Node, PREFIX};

/// One definition may need another, which is then lowered in the middle of it.
pub(in crate::lower) struct Definer<'s, 'a> {
    pub file: &'s mut File<'a>,
    pub program: &'s mut Tables,
}

impl<'a> Definer<'_, 'a> {
    pub(super) fn in_function(
        &mut self,
        id: FunctionId,
        build: impl FnOnce(&mut Lowering<'_, 'a>),
    ) {
        let mut code = Builder::new(id, &self.program.functions[id.0], self.file.types());
        let mut lowering = Lowering {
            jumps: Jumps::new(&mut code),
            code: &mut code,
            fpu: &mut FloatState::new(self.file.unit.arithmetic.clone()),
            file: self.file,
            program: self.program,
            last_macro_call: None,
            is_in_macro_call: false,
        };
        build(&mut lowering);
        lowering.jumps.close(lowering.code);
        self.program.functions[id.0] = code.finish();
    }

    pub(in crate::lower) fn define_function(&mut self, id: FunctionId, node: &'a Node) {
        let Some(body) = node.body() else { return };
        self.in_function(id, |this| {
            this.code.quiet = !this.file.is_users(node) || node.name.starts_with(PREFIX);
            // A call that names it never comes here, but one through a pointer does.
            if this.file.is_users_failure(&node.name) {
                this.library().fail(node, &Type::new(Form::Void, "void"));
                this.code.quiet = true;
            }
            this.heed_marks(node);
            this.surroundings().note_surroundings(node);
            this.library().note_library_namesake(node);
            this.library().require_parameters(node);
            if !this.code.quiet {
                this.code.leave_line();
            }
            this.code.pass_line(node.name_span());
            this.file.scopes.enter();
            for (position, parameter) in node.children_of_kind("ParmVarDecl").enumerate() {
                this.file
                    .variables
                    .insert(parameter.id, Variable::Local(LocalId::parameter(position)));
                this.make_visible(parameter);
                this.memory().check_array_sizes(parameter);
            }
            this.statement(body);
            this.file.scopes.leave();
            this.file.visible.clear();
            // `main` gets no implicit `return 0`: the tests rename it, and it then has none.
            this.code.place(this.jumps.epilogue);
            let whole = this.file.span(body);
            this.code.pass_line(Span { caret: whole.end.saturating_sub(1), ..whole });
        });
    }

    pub(in crate::lower) fn define_globals(&mut self) {
        // A file outside the run may give a weak variable another value.
        let is_definite = |node: &&Node| defines(node) && !node.has("WeakAttr");
        let mut variables: Vec<_> =
            self.file.unit.root.children_of_kind("VarDecl").filter(is_definite).collect();
        // A tentative definition gives way to one with an initialiser.
        variables.sort_by_key(|node| node.initialiser().is_none());
        for node in variables {
            if let Some(id) = self.program.global_named(self.file, &node.name)
                && let Global { unit, initialiser: None, .. } = self.program.globals[id.0]
                && unit == self.file.number
            {
                self.define_variable(id, node);
            }
        }
    }

    /// Start-up code need not clear a section of the user's, such as `.noinit`.
    pub(super) fn define_variable(&mut self, global: GlobalId, node: &'a Node) {
        let variable = Variable::Global(global);
        let unset = self.file.build_gap(node).or_else(|| node.marked(Effect::Unset).map(Mark::gap));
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
        let Global { name, ty, span, role, .. } = &self.program.globals[global.0];
        if *role == Role::Param {
            return;
        }
        let (ty, span, id) = (ty.clone(), *span, FunctionId(self.program.functions.len()));
        let (name, unit) = (name.clone(), self.file.number);
        self.program.functions.push(Function { name, span, unit, ..Function::default() });
        let mut read = initialiser
            .into_iter()
            .flat_map(Node::descendants)
            .filter_map(|node| self.file.variable(node));
        let configured = read.any(
            |variable| matches!(variable, Variable::Global(id) if self.program.globals[id.0].configured),
        );
        self.program.globals[global.0].configured = configured;
        self.program.globals[global.0].initialiser = Some(id);
        self.in_function(id, |this| {
            // Without a `--param`, the compiler works it out and nothing is left to go wrong.
            (this.code.quiet, this.code.is_static) = (!configured, true);
            this.code.local("", Type::new(Form::Void, "void"));
            let is_plain =
                matches!(start, Instruction::Clear(_)) && !configured && initialiser.is_some();
            this.code.image = this
                .file
                .types()
                .size(&ty)
                .filter(|_| is_plain)
                .and_then(|size| Image::new(global, size));
            if this.code.image.is_none() {
                this.code.emit(start);
            }
            if let Some(initialiser) = initialiser {
                this.initialise(Variable::Global(global).into(), &ty, initialiser);
            }
            this.program.globals[global.0].image = this.code.image.take().map(Image::into_bytes);
        });
    }
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn definer(&mut self) -> Definer<'_, 'a> {
        Definer { file: self.file, program: self.program }
    }
}

fn computes_floats(variable: &Node) -> bool {
    let is_float = |node: &Node| ["float", "double"].iter().any(|it| node.ty.plain().contains(it));
    variable.descendants().any(|node| node.kind == "BinaryOperator" && is_float(node))
}
