//! From clang's syntax tree to the IR.
//!
//! Lowering never fails. What it cannot model becomes an unknown value, or a write of unknown
//! values to all that the construct can reach, with a [`Gap`] that names it.

mod anomaly;
mod arithmetic;
mod builder;
mod call;
mod classify;
mod condition;
mod convert;
mod expression;
mod initialiser;
mod literal;
mod lvalue;
mod math;
mod path;
mod statement;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Kind;
use crate::clang::{Node, PREFIX, Unit};
use crate::configure::PARAM_PREFIX;
use crate::gap::Gap;
use crate::ir::*;
use crate::source::Span;
use crate::types::{Form, Scopes, Type, Types};
use builder::Body;
pub(crate) use call::FAILURES;

/// Which goals to plant in the code.
#[derive(Clone, Default)]
pub(crate) struct Wanted {
    pub kinds: BTreeSet<Kind>,
    /// For [`Kind::Path`], the lines to pass.
    pub lines: Vec<u32>,
    /// `-fwrapv`: signed overflow is defined.
    pub wrapping: bool,
}

/// The result of an expression.
#[derive(Clone)]
struct Value {
    ty: Type,
    data: Data,
    span: Span,
}

#[derive(Clone)]
enum Data {
    Scalar(Operand),
    /// A record, in a temporary.
    Stored(LocalId),
    /// Void, or of a type with no model.
    Nothing,
}

struct Lowering<'a> {
    unit: &'a Unit,
    wanted: &'a Wanted,
    scopes: Scopes,
    functions: Vec<Function>,
    globals: Vec<Global>,
    probes: Vec<Probe>,
    sites: Vec<Site>,
    draws: Vec<(String, Type)>,
    missing: BTreeSet<String>,
    /// The last declaration of each function, and its definition's number if it has one.
    declared: FxHashMap<&'a str, (&'a Node, Option<FunctionId>)>,
    globals_by_name: FxHashMap<&'a str, GlobalId>,
    /// By the id of any of their declarations.
    variables: FxHashMap<&'a str, Variable>,
    path: Option<path::Tracker>,
    body: Body<'a>,
}

/// The program and, of the lines of a path, those that hold no statement.
pub(crate) fn lower(unit: Unit, wanted: &Wanted) -> (Program, Vec<u32>) {
    let mut lowering = Lowering::new(&unit, wanted);
    lowering.file(&unit.root);
    let empty_lines = lowering.finish_path();
    let Lowering { scopes, functions, globals, probes, sites, draws, missing, .. } = lowering;
    let constructor = unit.root.inner.iter().find(|node| node.has("ConstructorAttr"));
    let constructor = constructor.map(|node| Gap::unmodelled("the constructor", node.name_span()));
    let (sources, types, missing) = (unit.sources, scopes.types, missing.into_iter().collect());
    let program =
        Program { sources, types, functions, globals, probes, sites, draws, missing, constructor };
    (program, empty_lines)
}

impl<'a> Lowering<'a> {
    fn new(unit: &'a Unit, wanted: &'a Wanted) -> Self {
        Lowering {
            unit,
            wanted,
            scopes: Scopes::new(Types::new(unit.target.clone())),
            functions: Vec::new(),
            globals: Vec::new(),
            probes: Vec::new(),
            sites: Vec::new(),
            draws: Vec::new(),
            missing: BTreeSet::new(),
            declared: FxHashMap::default(),
            globals_by_name: FxHashMap::default(),
            variables: FxHashMap::default(),
            path: None,
            body: Body::new(FunctionId(0)),
        }
    }

    /// Declarations come first, so that any body can call any function.
    fn file(&mut self, root: &'a Node) {
        let mut definitions = Vec::new();
        let mut variables = Vec::new();
        for node in &root.inner {
            match node.kind.as_str() {
                "VarDecl" => variables.push((self.declare_global(node), node)),
                "FunctionDecl" => {
                    let needed = node.body().is_some() && (node.is_used || self.is_users(node));
                    let new = needed.then(|| self.declare_function(node));
                    definitions.extend(new.map(|id| (id, node)));
                    let earlier = self.declared.get(&*node.name).and_then(|(_, id)| *id);
                    self.declared.insert(&node.name, (node, new.or(earlier)));
                }
                _ => self.scopes.declare(node, self.unit),
            }
        }
        // A tentative definition gives way to one with an initialiser.
        variables.sort_by_key(|(_, node)| node.initialiser().is_none());
        for (global, node) in variables {
            let defines = node.initialiser().is_some() || node.storage_class != "extern";
            // Another file may give a weak variable another value.
            if defines && !node.has("WeakAttr") && self.globals[global.0].initialiser.is_none() {
                self.define_global(global, node.initialiser());
            }
        }
        self.begin_path();
        for (id, node) in definitions {
            self.define_function(id, node);
        }
    }

    fn is_users(&self, declaration: &Node) -> bool {
        self.unit.user_files.contains(self.unit.sources.name(declaration.name_span().file))
    }

    /// A static struct may have more elements in its flexible array than its type tells.
    fn static_type(&self, node: &Node) -> Type {
        let ty = self.scopes.written(&node.ty);
        let last = self.types().record(&ty).and_then(|record| record.fields.last());
        let is_flexible =
            last.is_some_and(|field| matches!(field.ty.form, Form::Array(_, None | Some(0))));
        if is_flexible { Type { form: Form::Opaque, ..ty } } else { ty }
    }

    fn declare_global(&mut self, node: &'a Node) -> GlobalId {
        let ty = self.static_type(node);
        let id = match self.globals_by_name.get(&*node.name).copied() {
            Some(id) if self.scopes.types.size(&ty).is_none() => id,
            Some(id) => {
                self.globals[id.0].ty = ty;
                id
            }
            None => match node.name.strip_prefix(PARAM_PREFIX) {
                Some(name) => self.new_global(name, ty, node.name_span(), Role::Param),
                None => self.new_global(&node.name, ty, node.name_span(), Role::Variable),
            },
        };
        self.globals[id.0].system = !self.is_users(node);
        self.globals_by_name.insert(&node.name, id);
        // An alias shares its bytes with another variable. Left out, it reads as unknown memory.
        if !node.has("AliasAttr") && !node.has("AsmLabelAttr") {
            self.variables.insert(&node.id, Variable::Global(id));
        }
        id
    }

    fn new_global(&mut self, name: &str, ty: Type, span: Span, role: Role) -> GlobalId {
        let role = if ty.is_constant() && role != Role::Param { Role::Constant } else { role };
        let name = name.to_owned();
        self.globals.push(Global {
            name,
            ty,
            span,
            role,
            initialiser: None,
            written: false,
            shared: false,
            configured: role == Role::Param,
            system: false,
        });
        GlobalId(self.globals.len() - 1)
    }

    fn define_global(&mut self, global: GlobalId, initialiser: Option<&'a Node>) {
        let Global { name, ty, span, role, .. } = &self.globals[global.0];
        if *role == Role::Param {
            return;
        }
        let (ty, span, id) = (ty.clone(), *span, FunctionId(self.functions.len()));
        self.functions.push(Function { name: name.clone(), span, ..Function::default() });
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
            this.emit(Instruction::Clear(Variable::Global(global)));
            if let Some(initialiser) = initialiser {
                this.initialise(Variable::Global(global).into(), &ty, initialiser);
            }
        });
    }

    fn declare_function(&mut self, node: &'a Node) -> FunctionId {
        let result = match self.scopes.written(&node.ty).form {
            Form::Function(result) => Type::clone(&result),
            _ => Type::new(Form::Opaque, &node.ty.qual_type),
        };
        let span = node.name_span();
        let parameters = node.children_of_kind("ParmVarDecl").map(|parameter| Local {
            name: parameter.name.clone(),
            ty: self.parameter_type(parameter),
            escapes: false,
        });
        let result = Local { name: "return".to_owned(), ty: result, escapes: false };
        let locals: Vec<_> = std::iter::once(result).chain(parameters).collect();
        self.functions.push(Function {
            name: node.name.clone(),
            span,
            parameters: locals.len() - 1,
            locals,
            inline_only: node.inline && node.storage_class.is_empty(),
            ..Function::default()
        });
        FunctionId(self.functions.len() - 1)
    }

    fn parameter_type(&self, parameter: &Node) -> Type {
        let ty = self.scopes.written(&parameter.ty);
        match &ty.form {
            Form::Array(element, _) => Type::clone(element).pointer_to(),
            _ => ty,
        }
    }

    fn define_function(&mut self, id: FunctionId, node: &'a Node) {
        let Some(body) = node.body() else { return };
        self.in_function(id, |this| {
            this.body.quiet = !this.is_users(node) || node.name.starts_with(PREFIX);
            this.body.shares_volatile = body.descendants().any(|node| {
                node.kind == "UnaryOperator"
                    && node.opcode == "&"
                    && node.ty.qual_type.contains("volatile")
            });
            if !this.body.quiet {
                this.leave_line();
            }
            this.pass_line(node.name_span());
            for (position, parameter) in node.children_of_kind("ParmVarDecl").enumerate() {
                this.variables.insert(&parameter.id, Variable::Local(LocalId::parameter(position)));
                this.check_array_sizes(parameter);
            }
            this.statement(body);
            // `main` gets no implicit `return 0`: the tests rename it, and it then has none.
            this.place(this.body.epilogue);
            let whole = this.span(body);
            this.pass_line(Span { caret: whole.end.saturating_sub(1), ..whole });
        });
    }

    fn span(&self, node: &Node) -> Span {
        node.span(&self.unit.sources)
    }

    fn types(&self) -> &Types {
        &self.scopes.types
    }

    fn gap(&self, what: impl Into<std::sync::Arc<str>>) -> Gap {
        Gap::unmodelled(what, self.body.at)
    }
}
