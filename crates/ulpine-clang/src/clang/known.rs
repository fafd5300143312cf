//! The nodes of clang's tree that we know. Any other weakens the declaration that holds it.

use std::fmt;

use rustc_hash::FxHashSet;
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use ulpine_ir::source::Sources;

use super::table::Table;
use super::{Effect, Mark, Node};

/// Each is modelled, or lowered as an unknown value or write.
static KINDS: Table = Table::new(
    "EmptyDecl EnumConstantDecl EnumDecl FieldDecl FileScopeAsmDecl FunctionDecl IndirectFieldDecl \
     LabelDecl ParmVarDecl PragmaCommentDecl PragmaDetectMismatchDecl RecordDecl StaticAssertDecl \
     TypedefDecl VarDecl \
     AttributedStmt BreakStmt CaseStmt CompoundStmt ContinueStmt DeclStmt DefaultStmt DoStmt \
     ForStmt GCCAsmStmt GotoStmt IfStmt IndirectGotoStmt LabelStmt MSAsmStmt NullStmt ReturnStmt \
     SwitchStmt WhileStmt \
     AddrLabelExpr ArraySubscriptExpr AtomicExpr BinaryConditionalOperator BinaryOperator \
     BuiltinBitCastExpr CStyleCastExpr CXXBoolLiteralExpr CXXNullPtrLiteralExpr CallExpr \
     CharacterLiteral ChooseExpr CompoundAssignOperator CompoundLiteralExpr ConditionalOperator \
     ConstantExpr ConvertVectorExpr DeclRefExpr DesignatedInitUpdateExpr EmbedExpr \
     ExprWithCleanups ExtVectorElementExpr FixedPointLiteral FloatingLiteral GenericSelectionExpr \
     ImaginaryLiteral ImplicitCastExpr ImplicitValueInitExpr InitListExpr IntegerLiteral \
     MaterializeTemporaryExpr MemberExpr NoInitExpr OffsetOfExpr OpaqueValueExpr ParenExpr \
     PredefinedExpr ShuffleVectorExpr SourceLocExpr StmtExpr StringLiteral TypeTraitExpr \
     UnaryExprOrTypeTraitExpr UnaryOperator VAArgExpr",
);

/// Each converts as its two types say, or has a type with no model on one side.
static CASTS: Table = Table::new(
    "AddressSpaceConversion ArrayToPointerDecay AtomicToNonAtomic BitCast BuiltinFnToFnPtr \
     FixedPointCast FixedPointToBoolean FixedPointToFloating FixedPointToIntegral FloatingCast \
     FloatingComplexCast FloatingComplexToBoolean FloatingComplexToIntegralComplex \
     FloatingComplexToReal FloatingRealToComplex FloatingToBoolean FloatingToFixedPoint \
     FloatingToIntegral FunctionToPointerDecay IntegralCast IntegralComplexCast \
     IntegralComplexToBoolean IntegralComplexToFloatingComplex IntegralComplexToReal \
     IntegralRealToComplex IntegralToBoolean IntegralToFixedPoint IntegralToFloating \
     IntegralToPointer LValueToRValue LValueToRValueBitCast NoOp NonAtomicToAtomic NullToPointer \
     PointerToBoolean PointerToIntegral ToUnion ToVoid VectorSplat",
);

static OPERATORS: Table = Table::new(
    "+ - * / % << >> & | ^ ~ ! < <= > >= == != && || , = ++ -- += -= *= /= %= <<= >>= &= |= ^= \
     __extension__ __imag __real",
);

/// The fields that [`Node`] does not read, because they add nothing to what it does. Pragmas are
/// the source of `fpoptions`, and are read for themselves.
static IDLE_FIELDS: Table = Table::new(
    "associationKind canOverflow cleanups cleanupsHaveSideEffects computeResultType constexpr \
     foundReferencedDecl fpoptions hasElse isGNURange isHidden labelDeclId isPartOfExplicitCast isReferenced \
     nonOdrUseReason nrvo parentDeclContextId previousDecl sideEntry storageDuration tls",
);

/// The first field of a node that is neither read nor idle.
#[derive(Default)]
pub(super) struct StrangeField(Option<Box<str>>);

impl<'de> Deserialize<'de> for StrangeField {
    fn deserialize<D: Deserializer<'de>>(fields: D) -> Result<Self, D::Error> {
        fields.deserialize_map(StrangeField::default())
    }
}

impl<'de> Visitor<'de> for StrangeField {
    type Value = StrangeField;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a node")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut fields: M) -> Result<Self, M::Error> {
        while let Some((name, IgnoredAny)) = fields.next_entry::<Box<str>, _>()? {
            self.0 = self.0.or((!IDLE_FIELDS.has(&name)).then_some(name));
        }
        Ok(self)
    }
}

/// Marks each declaration that holds a node that we do not know. One that is itself of an unknown
/// kind may bear on any other.
pub(super) fn check(root: &mut Node, ignore: &[String], sources: &Sources) {
    let mut everywhere = None;
    for declaration in &mut root.inner {
        let Some(mark) = first_strange(declaration, ignore, sources) else { continue };
        declaration.mark(&mark);
        if !KINDS.has(&declaration.kind) {
            everywhere.get_or_insert(mark);
        }
    }
    if let Some(mark) = everywhere {
        root.inner.iter_mut().for_each(|declaration| declaration.mark(&mark));
    }
}

/// To `_Generic`, GCC gives a bit-field a type of its own, and clang the one that it is declared with.
pub(super) fn check_selections(root: &mut Node, sources: &Sources) {
    let fields = root.descendants().filter(|node| node.is_bitfield);
    let bit_fields: FxHashSet<_> = fields.map(|field| field.id.clone()).collect();
    for declaration in root.inner.iter_mut().filter(|_| !bit_fields.is_empty()) {
        let selects = |node: &&Node| {
            let operand = node.child(0).bare();
            let operand =
                if operand.kind == "ImplicitCastExpr" { operand.child(0).bare() } else { operand };
            node.kind == "GenericSelectionExpr"
                && bit_fields.contains(&operand.referenced_member_decl)
        };
        let place = declaration.descendants().find(selects).map(|node| node.span(sources));
        if let Some(at) = place {
            let (what, name) = ("`_Generic` of a bit-field".into(), "_Generic".into());
            declaration.mark(&Mark { effect: Effect::Unknown, what, name, at });
        }
    }
}

fn first_strange(node: &mut Node, ignore: &[String], sources: &Sources) -> Option<Mark> {
    // Types are read from their text, and attributes from the source.
    if node.kind.ends_with("Type") || node.kind.ends_with("Attr") {
        return None;
    }
    let lacks = |table: &Table, name: &str| !name.is_empty() && !table.has(name);
    let strange = [
        (lacks(&KINDS, &node.kind), "node", &*node.kind),
        (lacks(&CASTS, &node.cast_kind), "conversion", &node.cast_kind),
        (lacks(&OPERATORS, &node.opcode), "operator", &node.opcode),
        (node.strange.0.is_some(), "field", node.strange.0.as_deref().unwrap_or_default()),
    ];
    let is_heeded = |name: &str| !ignore.iter().any(|ignored| ignored == name);
    let own = strange.into_iter().find(|(is_strange, _, name)| *is_strange && is_heeded(name));
    let own = own.map(|(_, sort, name)| Mark {
        effect: Effect::Unknown,
        what: format!("the {sort} `{name}` of clang's tree").into(),
        name: name.into(),
        at: node.span(sources),
    });
    if lacks(&OPERATORS, &node.opcode) {
        (node.kind, node.opcode) = (format!("operator {}", node.opcode), String::new());
    }
    let children = node.array_filler.iter_mut().chain(&mut node.inner);
    children.fold(own, |first, child| first.or(first_strange(child, ignore, sources)))
}
