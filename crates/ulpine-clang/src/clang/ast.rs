//! The parts of clang's JSON syntax tree that we read.

use std::sync::LazyLock;

use serde::Deserialize;

use super::Mark;
use super::known::StrangeField;
use super::locate::{Location, Range};

/// Everything that walks the tree recurses, so its depth is checked once, here.
const MAX_DEPTH: usize = 2000;

/// A declaration, statement, expression, type or attribute. Absent fields are empty.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Node {
    pub id: String,
    pub kind: String,
    pub name: String,
    pub mangled_name: String,
    pub loc: Location,
    pub range: Range,
    #[serde(rename = "type")]
    pub ty: TypeName,
    pub inner: Vec<Node>,
    /// An array's initialisers, after the one that fills the rest.
    #[serde(rename = "array_filler")]
    pub array_filler: Vec<Node>,
    pub value: serde_json::Value,
    pub value_category: String,
    pub opcode: String,
    pub cast_kind: String,
    pub storage_class: String,
    pub tag_used: String,
    pub init: String,
    pub decl_id: String,
    pub target_label_decl_id: String,
    pub referenced_member_decl: String,
    pub referenced_decl: Option<Box<Node>>,
    owned_tag_decl: Option<Box<Node>>,
    decl: Option<Box<Node>>,
    is_tag_owned: bool,
    pub field: Option<Box<Node>>,
    pub arg_type: Option<TypeName>,
    pub fixed_underlying_type: Option<TypeName>,
    #[serde(rename = "computeLHSType")]
    pub compute_lhs_type: TypeName,
    pub complete_definition: bool,
    pub inline: bool,
    pub is_arrow: bool,
    pub is_bitfield: bool,
    pub is_implicit: bool,
    pub is_postfix: bool,
    pub is_used: bool,
    pub selected: bool,
    pub variadic: bool,
    /// Of an attribute: clang has added it, or an earlier declaration has it.
    pub implicit: bool,
    pub inherited: bool,
    #[serde(flatten)]
    pub(super) strange: StrangeField,
    #[serde(skip)]
    pub marks: Vec<Mark>,
}

/// A type, which clang gives only as text.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct TypeName {
    pub qual_type: String,
    pub desugared_qual_type: Option<String>,
}

impl TypeName {
    /// Its text with no typedef at the top.
    pub fn plain(&self) -> &str {
        self.desugared_qual_type.as_ref().unwrap_or(&self.qual_type)
    }
}

impl Node {
    pub(super) fn of_kind(kind: &str) -> Node {
        Node { kind: kind.to_owned(), implicit: true, ..Node::default() }
    }

    pub(super) fn read(json: &str) -> Result<Node, String> {
        // Clang indents by two spaces for the node and two for the list that holds it.
        let indent = |line: &str| line.len() - line.trim_ascii_start().len();
        if json.lines().any(|line| indent(line) > 4 * MAX_DEPTH) {
            return Err(format!("the code is nested more than {MAX_DEPTH} levels deep"));
        }
        let mut reader = serde_json::Deserializer::from_str(json);
        reader.disable_recursion_limit();
        Node::deserialize(&mut reader).map_err(|error| {
            format!("cannot read the syntax tree ({error}); is this clang 14 or later?")
        })
    }

    /// The child at this index, or an empty node, as clang itself gives for an absent part.
    pub fn child(&self, index: usize) -> &Node {
        static EMPTY: LazyLock<Node> = LazyLock::new(Node::default);
        self.inner.get(index).unwrap_or(&EMPTY)
    }

    pub fn last_child(&self) -> &Node {
        self.child(self.inner.len().saturating_sub(1))
    }

    pub fn is_absent(&self) -> bool {
        self.kind.is_empty()
    }

    pub fn is_expression(&self) -> bool {
        !self.value_category.is_empty()
    }

    pub fn children_of_kind(&self, kind: &str) -> impl Iterator<Item = &Node> {
        self.inner.iter().filter(move |child| child.kind == kind)
    }

    pub fn has(&self, kind: &str) -> bool {
        self.children_of_kind(kind).next().is_some()
    }

    /// This node and all below it, parents first.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.inner.iter().chain(&node.array_filler).rev());
            Some(node)
        })
    }

    /// Visits the same nodes, to change them.
    pub(super) fn each_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        self.inner.iter_mut().chain(&mut self.array_filler).for_each(|child| child.each_mut(visit));
    }

    /// The expression inside any parentheses and other wrappers that change nothing.
    pub fn bare(&self) -> &Node {
        let mut node = self;
        loop {
            node = match node.kind.as_str() {
                "ParenExpr" | "ConstantExpr" | "PredefinedExpr" => node.child(0),
                "ExprWithCleanups" | "MaterializeTemporaryExpr" => node.child(0),
                "UnaryOperator" if node.opcode == "__extension__" => node.child(0),
                "GenericSelectionExpr" => match node.inner.iter().find(|arm| arm.selected) {
                    Some(arm) => arm.last_child(),
                    None => return node,
                },
                // Our own `offsetof`, whose last operand says what clang leaves out of the second.
                "ChooseExpr" if node.child(1).kind == "OffsetOfExpr" => node.child(2),
                "ChooseExpr" => match node.child(0).integer() {
                    Some(choice) => node.child(if choice != 0 { 1 } else { 2 }),
                    None => return node,
                },
                _ => return node,
            };
        }
    }

    /// The value of an integer literal, or of a constant that clang has worked out.
    pub fn integer(&self) -> Option<i128> {
        match &self.value {
            serde_json::Value::String(text) => {
                text.parse().ok().or_else(|| text.parse::<bool>().ok().map(i128::from))
            }
            serde_json::Value::Bool(truth) => Some(i128::from(*truth)),
            serde_json::Value::Number(number) => number.as_i128(),
            _ if self.kind == "ImplicitCastExpr" => self.child(0).integer(),
            _ => None,
        }
    }

    /// The struct, union or enumeration that is defined where this type is written. Clang names it
    /// in one way up to version 21, and in another since.
    pub fn owned_tag(&self) -> Option<&Node> {
        self.owned_tag_decl.as_deref().or(self.decl.as_deref().filter(|_| self.is_tag_owned))
    }

    /// Whether this operator changes its operand.
    pub fn assigns(&self) -> bool {
        self.kind == "CompoundAssignOperator" || matches!(&*self.opcode, "=" | "++" | "--")
    }

    /// Whether evaluating this may change anything.
    pub fn has_effects(&self) -> bool {
        let acts =
            |kind: &str| matches!(kind, "CallExpr" | "StmtExpr" | "VAArgExpr" | "AtomicExpr");
        self.descendants().any(|node| node.assigns() || acts(&node.kind))
    }

    /// Such a field is only padding: no initialiser counts it.
    pub fn is_unnamed_bit_field(&self) -> bool {
        self.is_bitfield && self.name.is_empty()
    }

    /// A variable's initialiser.
    pub fn initialiser(&self) -> Option<&Node> {
        self.inner.iter().find(|child| !self.init.is_empty() && child.is_expression())
    }

    /// The body, if this defines a function.
    pub fn body(&self) -> Option<&Node> {
        self.children_of_kind("CompoundStmt").next().filter(|_| self.kind == "FunctionDecl")
    }

    /// The function that a call names, unless it calls through a pointer.
    pub fn callee(&self) -> Option<&Node> {
        let mut callee = self.child(0).bare();
        while callee.kind == "ImplicitCastExpr" {
            callee = callee.child(0).bare();
        }
        let declaration = callee.referenced_decl.as_deref()?;
        (self.kind == "CallExpr" && declaration.kind == "FunctionDecl").then_some(declaration)
    }
}
