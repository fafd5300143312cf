//! Finds the static variables that a file only reads.
//!
//! Each use of a variable's address goes to a sink. A use that is not known to be harmless loses
//! the address, so what this misses stays an input.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::clang::Unit;
use crate::lower::memory::length::has_length_with_effects;
use crate::tree::{Id, Node};

/// With these, the linker, a debugger or another name may reach a variable.
const EXPOSING: [&str; 6] =
    ["AliasAttr", "AsmLabelAttr", "RetainAttr", "SectionAttr", "UsedAttr", "WeakAttr"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source<'a> {
    /// The address of any variable of this name that outlives its block.
    Static(&'a str),
    /// What a parameter or a local holds.
    Local(Id),
}

#[derive(Clone, Copy)]
enum Sink {
    /// The pointer is read through, compared or dropped.
    Harmless,
    Local(Id),
    /// It is written through, or goes where it is not followed.
    Lost,
}

#[derive(Default)]
struct Uses<'a> {
    definitions: FxHashMap<&'a str, &'a Node>,
    locals: FxHashSet<Id>,
    /// What may flow into each local.
    flows: FxHashMap<Id, Vec<Source<'a>>>,
    lost: Vec<Source<'a>>,
}

/// The names of the static variables at file scope that nothing can write.
pub(super) fn unwritten(unit: &Unit) -> FxHashSet<&str> {
    let variables = || unit.root.children_of_kind("VarDecl");
    let statics = variables().filter(|node| node.storage_class == "static");
    let mut names: FxHashSet<_> = statics.map(|node| &*node.name).collect();
    // Not every clang's tree says what an alias stands for.
    let hides_writes =
        |node: &Node| is_other_name(node) || has_length_with_effects(node, &unit.sources);
    if names.is_empty() || unit.root.descendants().any(hides_writes) {
        return FxHashSet::default();
    }
    for node in variables().filter(|it| !it.marks.is_empty() || EXPOSING.iter().any(|a| it.has(a)))
    {
        names.remove(&*node.name);
    }
    for text in assembly(unit) {
        let text = text.replace("\\n", " ").replace("\\t", " ");
        for word in text.split(|c: char| !c.is_alphanumeric() && c != '_') {
            names.remove(word);
        }
    }
    for source in Uses::lost_in(&unit.root) {
        if let Source::Static(name) = source {
            names.remove(name);
        }
    }
    names
}

fn is_other_name(node: &Node) -> bool {
    node.kind == "VarDecl" && node.has("AliasAttr")
}

/// All that may be a part of the file's assembly. The tree has none of its text, and macros may put
/// that together from any string, or by quoting their arguments.
fn assembly(unit: &Unit) -> Vec<String> {
    let statements = unit.root.descendants().filter(|node| node.kind.ends_with("AsmStmt"));
    let mut texts: Vec<_> =
        statements.map(|statement| unit.sources.text(statement.span(&unit.sources))).collect();
    if texts.is_empty() {
        return texts;
    }
    let files = unit.user_files.iter().filter_map(|name| std::fs::read(name).ok());
    let files = files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    for file in files.chain(unit.compilation.flags.iter().cloned()) {
        let quoted = |line: &str| Some(line.get(line.find('"')?..line.rfind('"')?)?.to_owned());
        texts.extend(file.lines().filter_map(quoted));
    }
    texts
}

impl<'a> Uses<'a> {
    fn lost_in(root: &'a Node) -> FxHashSet<Source<'a>> {
        let mut uses = Uses::default();
        let functions = || root.children_of_kind("FunctionDecl");
        let definitions = functions().filter(|node| node.body().is_some());
        uses.definitions.extend(definitions.map(|node| (&*node.name, node)));
        for replaceable in functions()
            .filter(|it| it.has("WeakAttr") || it.has("NakedAttr") || it.doubt().is_some())
        {
            uses.definitions.remove(&*replaceable.name);
        }
        let is_automatic = |node: &&Node| {
            node.kind.ends_with("VarDecl")
                && !matches!(&*node.storage_class, "static" | "extern")
                && !node.has("CleanupAttr")
        };
        uses.locals
            .extend(functions().flat_map(Node::descendants).filter(is_automatic).map(|it| it.id));
        root.inner.iter().for_each(|declaration| uses.value(declaration, Sink::Harmless));
        let mut lost = FxHashSet::default();
        while let Some(source) = uses.lost.pop() {
            if let (true, Source::Local(id)) = (lost.insert(source), source) {
                uses.lost.extend(uses.flows.remove(&id).unwrap_or_default());
            }
        }
        lost
    }

    fn note(&mut self, source: Source<'a>, sink: Sink) {
        match sink {
            Sink::Harmless => {}
            Sink::Local(id) => self.flows.entry(id).or_default().push(source),
            Sink::Lost => self.lost.push(source),
        }
    }

    /// The parameter or local that is all of an lvalue.
    fn local(&self, lvalue: &Node) -> Option<Id> {
        Some(lvalue.bare().referenced_decl.as_ref()?.id).filter(|id| self.locals.contains(id))
    }

    fn children(&mut self, node: &'a Node, sink: Sink) {
        node.inner.iter().chain(&node.array_filler).for_each(|child| self.value(child, sink));
    }

    /// An lvalue whose address goes to the sink.
    fn object(&mut self, node: &'a Node, sink: Sink) {
        let node = node.bare();
        match (&*node.kind, self.local(node), &node.referenced_decl) {
            (_, Some(id), _) => self.note(Source::Local(id), Sink::Lost),
            ("DeclRefExpr", _, Some(variable)) => self.note(Source::Static(&variable.name), sink),
            ("MemberExpr" | "ArraySubscriptExpr", ..) => self.children(node, sink),
            ("UnaryOperator", ..) if node.opcode == "*" => self.children(node, sink),
            _ => self.children(node, Sink::Lost),
        }
    }

    /// Any node. If it has a value, that goes to the sink.
    fn value(&mut self, node: &'a Node, sink: Sink) {
        let node = node.bare();
        let (first, target) = (node.child(0), self.local(node.child(0)));
        match (&*node.kind, &*node.cast_kind, &*node.opcode, target) {
            _ if node.value_category == "lvalue" => self.object(node, sink),
            (_, "LValueToRValue", _, Some(id)) => self.note(Source::Local(id), sink),
            (_, "LValueToRValue", ..) => self.object(first, Sink::Harmless),
            (_, _, "=" | "+=" | "-=" | "++" | "--", Some(id)) => {
                self.note(Source::Local(id), sink);
                self.value(node.child(1), Sink::Local(id));
            }
            (_, "ArrayToPointerDecay" | "NoOp" | "BitCast", ..) | (_, _, "&" | "+" | "-", _) => {
                self.children(node, sink);
            }
            ("UnaryExprOrTypeTraitExpr", ..)
            | (_, "PointerToBoolean" | "ToVoid", ..)
            | (_, _, "==" | "!=" | "<" | "<=" | ">" | ">=" | "!" | "&&" | "||", _) => {
                self.children(node, Sink::Harmless);
            }
            ("ConditionalOperator", ..) | (_, _, ",", _) => self.children(node, sink),
            ("VarDecl", ..) if self.locals.contains(&node.id) => {
                self.children(node, Sink::Local(node.id));
            }
            ("CallExpr", ..) => self.call(node),
            // The last statement of a block may give the value of a statement expression.
            ("FunctionDecl" | "CompoundStmt" | "LabelStmt" | "AttributedStmt", ..) => {
                self.children(node, sink);
            }
            ("IfStmt" | "ForStmt" | "WhileStmt" | "DoStmt" | "SwitchStmt" | "DeclStmt", ..)
            | ("CaseStmt" | "DefaultStmt", ..) => self.children(node, Sink::Harmless),
            _ => self.children(node, Sink::Lost),
        }
    }

    fn call(&mut self, call: &'a Node) {
        let name = call.callee().map(|callee| &*callee.name);
        let definition = name.and_then(|name| self.definitions.get(name).copied());
        let mut parameters =
            definition.into_iter().flat_map(|it| it.children_of_kind("ParmVarDecl"));
        self.value(call.child(0), Sink::Lost);
        for argument in call.inner.iter().skip(1) {
            self.value(argument, parameters.next().map_or(Sink::Lost, |it| Sink::Local(it.id)));
        }
    }
}
