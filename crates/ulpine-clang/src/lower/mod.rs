//! From clang's syntax tree to the IR.
//!
//! Lowering never fails. What it cannot model becomes an unknown value, or a write of unknown
//! values to all that the construct can reach, with a [`Gap`] that names it.

mod arithmetic;
mod bit_field;
mod builder;
mod call;
mod classify;
mod condition;
mod convert;
mod doubt;
mod events;
mod expression;
mod float;
mod flow;
mod global;
mod heap;
mod image;
mod indirect;
mod initialiser;
mod length;
mod libm;
mod link;
mod literal;
mod lvalue;
mod math;
mod order;
mod range;
mod rounding;
mod size;
mod statement;
mod stub;
mod surroundings;
mod unmodelled;
mod wide_field;

use std::collections::BTreeSet;

use builder::Body;
pub use call::FAILURES;
use link::Parked;
use rustc_hash::FxHashMap;
use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;
use ulpine_ir::types::{Form, Type, Types};
use ulpine_ir::*;

use crate::clang::Unit;
use crate::symbols::Symbols;
use crate::tree::{Id, Node, PREFIX};
use crate::types::Scopes;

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

/// What depends on a unit's names or on clang's ids must be in [`Parked`] too.
struct Lowering<'a> {
    symbols: &'a Symbols<'a>,
    /// The unit that is being lowered, and its number.
    unit: &'a Unit,
    number: u32,
    /// `-fwrapv`: signed overflow is defined.
    wraps: bool,
    /// The witnesses are to be tests, in which nothing changes a volatile object.
    testing: bool,
    scopes: Scopes,
    functions: Vec<Function>,
    globals: Vec<Global>,
    draws: Vec<(String, Type)>,
    environment: Environment,
    missing: BTreeSet<String>,
    /// The last declaration of each function, and its definition's number if it has one.
    declared: FxHashMap<&'a str, (&'a Node, Option<FunctionId>)>,
    /// The functions that the user defines but this unit is not linked to, and what may run instead.
    unlinked: FxHashMap<&'a str, Option<FunctionId>>,
    /// The variables that this unit has to itself, and those that the units share.
    globals_by_name: FxHashMap<&'a str, GlobalId>,
    externals: FxHashMap<&'a str, GlobalId>,
    warnings: BTreeSet<String>,
    /// By the id of any of their declarations.
    variables: FxHashMap<Id, Variable>,
    body: Body<'a>,
}

pub struct Lowered {
    pub program: Program,
    pub warnings: Vec<String>,
}

/// Lowers and links one or more units, which share their sources.
pub fn lower(units: &[Unit], testing: bool, symbols: &Symbols) -> Lowered {
    let mut lowering = Lowering::new(&units[0], testing, symbols);
    let mut parked: Vec<_> = (0..).zip(units).map(Parked::new).collect();
    lowering.watch_control_register(units);
    // Declarations come first, so that any body can call any function.
    let bodies = lowering.in_each(&mut parked, Lowering::declare_own);
    lowering.link(&mut parked);
    lowering.in_each(&mut parked, Lowering::define_globals);
    lowering.in_each(&mut parked, |this| {
        bodies[this.number as usize].iter().for_each(|(id, node)| this.define_function(*id, node));
    });
    let Lowering { scopes, functions, globals, draws, environment, missing, warnings, .. } =
        lowering;
    let mut declarations = units.iter().flat_map(|unit| &unit.root.inner);
    let constructor = declarations.find(|node| node.has("ConstructorAttr"));
    let is_param = |id: &GlobalId| globals[id.0].role == Role::Param;
    let mut program = Program {
        sources: units[0].sources.clone(),
        types: scopes.types,
        entries: BTreeSet::new(),
        preconditions: Preconditions::default(),
        functions,
        params: (0..globals.len()).map(GlobalId).filter(is_param).collect(),
        shares_globals: globals.iter().any(|global| global.shared && !global.name.is_empty()),
        globals,
        draws,
        environment,
        missing: missing.into_iter().collect(),
        constructor: constructor.map(|node| Gap::unmodelled("the constructor", node.name_span())),
    };
    program.complete();
    Lowered { program, warnings: warnings.into_iter().collect() }
}

impl<'a> Lowering<'a> {
    fn new(unit: &'a Unit, testing: bool, symbols: &'a Symbols<'a>) -> Self {
        Lowering {
            symbols,
            unit,
            number: 0,
            wraps: false,
            testing,
            scopes: Scopes::new(Types::new(unit.target.clone())),
            functions: Vec::new(),
            globals: Vec::new(),
            draws: Vec::new(),
            environment: Environment::default(),
            missing: BTreeSet::new(),
            declared: FxHashMap::default(),
            unlinked: FxHashMap::default(),
            globals_by_name: FxHashMap::default(),
            externals: FxHashMap::default(),
            warnings: BTreeSet::new(),
            variables: FxHashMap::default(),
            body: Body::new(FunctionId(0)),
        }
    }

    /// Declares all but the variables that another unit may define, and gives the bodies to lower.
    fn declare_own(&mut self) -> Vec<(FunctionId, &'a Node)> {
        let mut definitions = Vec::new();
        for node in &self.unit.root.inner {
            if node.kind == "VarDecl" {
                self.scopes.note_variable(node);
            }
            match node.kind.as_str() {
                "VarDecl" if self.symbols.is_imported(self.number, &node.name) => {}
                "VarDecl" => self.declare_global(node),
                "FunctionDecl" => {
                    let new = node.body().is_some().then(|| self.declare_function(node));
                    definitions.extend(new.map(|id| (id, node)));
                    let earlier = self.declared.get(&*node.name).and_then(|(_, id)| *id);
                    self.declared.insert(&node.name, (node, new.or(earlier)));
                }
                _ => self.scopes.declare(node, self.unit),
            }
        }
        definitions
    }

    fn is_users(&self, declaration: &Node) -> bool {
        self.unit.is_users(declaration) || self.unit.sources.is_unit(declaration.name_span().file)
    }

    fn declare_function(&mut self, node: &'a Node) -> FunctionId {
        let result = match self.scopes.written(&node.ty).form {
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
        self.functions.push(Function {
            name: node.name.to_string(),
            span,
            unit: self.number,
            parameters: locals.len() - 1,
            locals,
            ends: range::ends(node),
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
            this.heed_marks(node);
            this.note_surroundings(node);
            if !this.body.quiet {
                this.leave_line();
            }
            this.pass_line(node.name_span());
            this.scopes.enter();
            for (position, parameter) in node.children_of_kind("ParmVarDecl").enumerate() {
                this.variables.insert(parameter.id, Variable::Local(LocalId::parameter(position)));
                this.make_visible(parameter);
                this.check_array_sizes(parameter);
            }
            this.statement(body);
            this.scopes.leave();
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
