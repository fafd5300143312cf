//! The nodes of clang's tree that we know. Any other weakens the declaration that holds it.

use rustc_hash::FxHashSet;
use ulpine_ir::source::Sources;

use crate::tree::{Effect, Mark, Node, Text};
use crate::words::is_among;

/// Each is modelled, or lowered as an unknown value or write.
const KINDS: &str = "EmptyDecl EnumConstantDecl EnumDecl FieldDecl FileScopeAsmDecl FunctionDecl IndirectFieldDecl \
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
     UnaryExprOrTypeTraitExpr UnaryOperator VAArgExpr";

/// Each converts as its two types say, or has a type with no model on one side.
const CASTS: &str = "AddressSpaceConversion ArrayToPointerDecay AtomicToNonAtomic BitCast BuiltinFnToFnPtr \
     FixedPointCast FixedPointToBoolean FixedPointToFloating FixedPointToIntegral FloatingCast \
     FloatingComplexCast FloatingComplexToBoolean FloatingComplexToIntegralComplex \
     FloatingComplexToReal FloatingRealToComplex FloatingToBoolean FloatingToFixedPoint \
     FloatingToIntegral FunctionToPointerDecay IntegralCast IntegralComplexCast \
     IntegralComplexToBoolean IntegralComplexToFloatingComplex IntegralComplexToReal \
     IntegralRealToComplex IntegralToBoolean IntegralToFixedPoint IntegralToFloating \
     IntegralToPointer LValueToRValue LValueToRValueBitCast NoOp NonAtomicToAtomic NullToPointer \
     PointerToBoolean PointerToIntegral ToUnion ToVoid VectorSplat";

const OPERATORS: &str = "+ - * / % << >> & | ^ ~ ! < <= > >= == != && || , = ++ -- += -= *= /= %= <<= >>= &= |= ^= \
     __extension__ __imag __real";

/// Marks each declaration that holds a node that we do not know. One that is itself of an unknown
/// kind may bear on any other.
pub(super) fn check(root: &mut Node, ignore: &[String], sources: &Sources) {
    let (mut everywhere, mut known) = (None, Default::default());
    for declaration in &mut root.inner {
        let Some(mark) = first_strange(declaration, &mut known, ignore, sources) else { continue };
        declaration.mark(&mark);
        if !is_among(&declaration.kind, KINDS) {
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
    let bit_fields: FxHashSet<_> = fields.map(|field| field.id).collect();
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

/// `known` holds the kinds, conversions and operators that have been found in their lists.
fn first_strange(
    node: &mut Node,
    known: &mut FxHashSet<Text>,
    ignore: &[String],
    sources: &Sources,
) -> Option<Mark> {
    // Types are read from their text, and attributes from the source.
    if node.kind.ends_with("Type") || node.kind.ends_with("Attr") {
        return None;
    }
    let mut lacks = |list: &str, name: &Text| {
        let is_new = !name.is_empty() && !known.contains(name);
        is_new && !(is_among(name, list) && known.insert(name.clone()))
    };
    let is_strange_operator = lacks(OPERATORS, &node.opcode);
    let strange = [
        (lacks(KINDS, &node.kind), "node", &*node.kind),
        (lacks(CASTS, &node.cast_kind), "conversion", &node.cast_kind),
        (is_strange_operator, "operator", &node.opcode),
        (!node.strange_field.is_empty(), "field", &node.strange_field),
    ];
    let is_heeded = |name: &str| !ignore.iter().any(|ignored| ignored == name);
    let own = strange.into_iter().find(|(is_strange, _, name)| *is_strange && is_heeded(name));
    let own = own.map(|(_, sort, name)| Mark {
        effect: Effect::Unknown,
        what: format!("the {sort} `{name}` of clang's tree").into(),
        name: name.into(),
        at: node.span(sources),
    });
    if is_strange_operator {
        (node.kind, node.opcode) =
            (Text::from(&*format!("operator {}", node.opcode)), Text::default());
    }
    let children = node.children_mut();
    children.fold(own, |first, child| first.or(first_strange(child, known, ignore, sources)))
}
