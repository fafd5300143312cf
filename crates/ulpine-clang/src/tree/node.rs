//! The parts of clang's JSON syntax tree that we read.

use std::ops::Deref;
use std::sync::LazyLock;

use ulpine_ir::gap::Gap;
use ulpine_ir::source::Span;

use super::mark::{Effect, Mark};
use super::text::Text;
use super::token::Location;

/// Clang's name for a node. No node has the default.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Id(pub(super) u64);

/// A declaration, statement, expression, type or attribute. Absent fields are empty.
#[derive(Default)]
pub struct Node {
    pub id: Id,
    pub kind: Text,
    pub name: Text,
    pub ty: TypeName,
    pub inner: Vec<Node>,
    /// Of a literal, or of a constant that clang has worked out.
    pub value: Text,
    pub value_category: Text,
    pub opcode: Text,
    pub cast_kind: Text,
    pub referenced_decl: Option<Box<Node>>,
    pub referenced_member_decl: Id,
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
    /// The first and last tokens.
    pub(super) begin: Location,
    pub(super) end: Location,
    pub(super) details: Option<Box<Details>>,
}

/// The fields that few expressions have. They are kept apart so that most nodes are small.
#[derive(Default)]
pub struct Details {
    pub mangled_name: Text,
    /// An array's initialisers, after the one that fills the rest.
    pub array_filler: Vec<Node>,
    /// An array's initialisers, where they were read from the source in the place of clang's.
    pub integers: Option<Vec<i64>>,
    pub storage_class: Text,
    pub tag_used: Text,
    pub init: Text,
    pub decl_id: Id,
    pub target_label_decl_id: Id,
    pub field: Option<Box<Node>>,
    pub arg_type: Option<TypeName>,
    pub fixed_underlying_type: Option<TypeName>,
    pub compute_lhs_type: TypeName,
    /// The first field that is neither read nor known not to matter.
    pub strange_field: Text,
    pub marks: Vec<Mark>,
    pub(super) owned_tag_decl: Option<Box<Node>>,
    pub(super) decl: Option<Box<Node>>,
    pub(super) is_tag_owned: bool,
    /// A declaration's name, with its column, and its line as `#line` numbers it.
    pub(super) loc: Location,
    pub(super) column: u32,
    pub(super) line: u32,
    pub(super) has_presumed_line: bool,
}

impl Deref for Node {
    type Target = Details;

    fn deref(&self) -> &Details {
        static NONE: LazyLock<Details> = LazyLock::new(Details::default);
        self.details.as_deref().unwrap_or_else(|| &NONE)
    }
}

/// A type, which clang gives only as text.
#[derive(Default)]
pub struct TypeName {
    pub qual_type: Text,
    pub desugared_qual_type: Text,
}

impl TypeName {
    /// Its text with no typedef at the top.
    pub fn plain(&self) -> &str {
        if self.desugared_qual_type.is_empty() {
            &self.qual_type
        } else {
            &self.desugared_qual_type
        }
    }
}

impl Node {
    pub(crate) fn details_mut(&mut self) -> &mut Details {
        self.details.get_or_insert_default()
    }

    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let elements = self.details.iter_mut().flat_map(|details| &mut details.array_filler);
        elements.chain(&mut self.inner)
    }

    pub(crate) fn mark(&mut self, mark: &Mark) {
        if self.marked(mark.effect).is_none() {
            let at = if mark.at == Span::default() { self.name_span() } else { mark.at };
            self.details_mut().marks.push(Mark { at, ..mark.clone() });
        }
    }

    pub fn marked(&self, effect: Effect) -> Option<&Mark> {
        self.marks.iter().find(|mark| mark.effect == effect)
    }

    /// What is not understood of this declaration.
    pub fn doubt(&self) -> Option<Gap> {
        self.marked(Effect::Unknown).or(self.marked(Effect::Layout)).map(Mark::gap)
    }

    /// Gives the declaration an attribute of this kind.
    pub(crate) fn imply(&mut self, attribute: &str) {
        if !self.has(attribute) {
            self.inner.push(Node { kind: attribute.into(), implicit: true, ..Node::default() });
        }
    }

    /// The name in a declaration.
    pub fn name_span(&self) -> Span {
        self.loc.outermost.span()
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
    pub(crate) fn each_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        self.children_mut().for_each(|child| child.each_mut(visit));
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
        match &*self.value {
            "" if self.kind == "ImplicitCastExpr" => self.child(0).integer(),
            text => text.parse().ok().or_else(|| text.parse::<bool>().ok().map(i128::from)),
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
