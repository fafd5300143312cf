//! Gives one form to what C or clang can say in several, so that lowering need know only that one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Effect, Mark, Node, Text};

/// Attributes of the tree, and what each also means.
const SYNONYMS: [(&str, &str); 5] = [
    ("CXX11NoReturnAttr", "C11NoReturnAttr"),
    ("PragmaClangBSSSectionAttr", "SectionAttr"),
    ("SelectAnyAttr", "WeakAttr"),
    ("WeakImportAttr", "WeakAttr"),
    ("WeakRefAttr", "WeakAttr"),
];

/// These hold for every declaration of a name, though clang gives them only to the later ones.
const SHARED: [&str; 3] = ["InterruptAttr", "SectionAttr", "WeakAttr"];

pub(super) fn spellings(root: &mut Node) {
    root.each_mut(&mut |node| {
        if matches!(&*node.kind, "FunctionDecl" | "VarDecl") {
            for (written, meant) in SYNONYMS {
                if node.has(written) {
                    node.imply(meant);
                }
            }
        } else if node.cast_kind == "NullToPointer" && node.child(0).ty.plain() == "nullptr_t" {
            // Unlike a null pointer constant, such an operand may have effects.
            node.cast_kind = "NoOp".into();
        }
    });
}

/// Gives each overload a name of its own. A call of one that only hands its arguments on, as those
/// of tgmath.h do, becomes a call of that other function, so that its goals are on the user's line.
pub(super) fn overloads(root: &mut Node, is_users: impl Fn(&Node) -> bool, ignore: &[String]) {
    let mut signatures: FxHashMap<Text, FxHashSet<Text>> = FxHashMap::default();
    for node in root.inner.iter().filter(|node| node.kind == "FunctionDecl") {
        signatures.entry(node.name.clone()).or_default().insert(node.mangled_name.clone());
    }
    // By the id of a declaration, the name and the id that its uses are to have.
    let mut targets = FxHashMap::default();
    for node in root.inner.iter_mut().filter(|node| node.has("OverloadableAttr")) {
        if signatures.get(&node.name).is_none_or(|all| all.len() < 2) {
            continue;
        }
        node.name = node.mangled_name.clone();
        // No generated test could call it by that name.
        if is_users(node) && !ignore.iter().any(|name| name == "overloadable") {
            let (what, name) = ("the attribute `overloadable`".into(), "overloadable".into());
            node.mark(&Mark { effect: Effect::Unknown, what, name, at: node.name_span() });
        }
        let target = forwards_to(node).filter(|_| !is_users(node)).unwrap_or(node);
        targets.insert(node.id, (target.name.clone(), target.id));
    }
    if targets.is_empty() {
        return;
    }
    root.each_mut(&mut |node| {
        if let Some(named) = &mut node.referenced_decl
            && let Some(target) = targets.get(&named.id)
        {
            (named.name, named.id) = target.clone();
        }
    });
}

/// The `g` of a function that is only `return g(parameters);`, with no conversion.
fn forwards_to(function: &Node) -> Option<&Node> {
    let [statement] = &function.body()?.inner[..] else { return None };
    let call = Some(statement.child(0)).filter(|_| statement.kind == "ReturnStmt")?;
    let callee = call.callee()?;
    let passed = call.inner[1..].iter().map(|argument| {
        let named = argument.child(0).referenced_decl.as_ref();
        named.filter(|_| argument.cast_kind == "LValueToRValue").map(|parameter| &parameter.id)
    });
    let parameters = function.children_of_kind("ParmVarDecl").map(|parameter| Some(&parameter.id));
    passed.eq(parameters).then_some(callee)
}

/// What is said of a function or a variable in one declaration holds for all.
pub(super) fn redeclarations(root: &mut Node) {
    let mut said: FxHashMap<Text, (Vec<Mark>, Vec<&str>)> = FxHashMap::default();
    let has_linkage = |node: &Node| matches!(&*node.kind, "FunctionDecl" | "VarDecl");
    let in_blocks = |node: &Node| node.kind == "FunctionDecl" || node.storage_class == "extern";
    let nested = root.inner.iter().filter_map(Node::body).flat_map(Node::descendants);
    let at_top = root.inner.iter().filter(|node| has_linkage(node));
    for node in at_top.chain(nested.filter(|node| in_blocks(node))) {
        let shared: Vec<_> = SHARED.into_iter().filter(|kind| node.has(kind)).collect();
        if !shared.is_empty() || !node.marks.is_empty() {
            let (marks, attributes) = said.entry(node.name.clone()).or_default();
            marks.extend_from_slice(&node.marks);
            attributes.extend(shared);
        }
    }
    let tell = |node: &mut Node| {
        if let Some((marks, attributes)) = said.get(&node.name) {
            marks.iter().for_each(|mark| node.mark(mark));
            attributes.iter().for_each(|kind| node.imply(kind));
        }
    };
    for node in root.inner.iter_mut().filter(|node| has_linkage(node)) {
        tell(node);
        for part in &mut node.inner {
            part.each_mut(&mut |inner| {
                if in_blocks(inner) {
                    tell(inner);
                }
            });
        }
    }
}

/// A callee that is inlined may be fused as its caller is. It gives up its own arithmetic for a
/// looser one only if it must be inlined.
pub(super) fn inlining(root: &mut Node) {
    let defined = || root.inner.iter().enumerate().filter(|(_, node)| node.body().is_some());
    let positions: FxHashMap<_, _> = defined().map(|(at, node)| (node.name.clone(), at)).collect();
    let mut pending: Vec<_> =
        defined().filter(|(_, node)| !node.marks.is_empty()).map(|(at, _)| at).collect();
    while let Some(caller) = pending.pop() {
        let marks = root.inner[caller].marks.clone();
        let named = root.inner[caller].descendants().filter_map(|n| n.referenced_decl.as_ref());
        let callees: Vec<_> = named.filter_map(|to| positions.get(&to.name).copied()).collect();
        for position in callees {
            let callee = &mut root.inner[position];
            let (before, is_forced) = (callee.marks.len(), callee.has("AlwaysInlineAttr"));
            let passes = |mark: &&Mark| match mark.effect {
                Effect::Contracts(_) | Effect::Fuses(_) => true,
                effect => effect == Effect::Loose && is_forced,
            };
            marks.iter().filter(passes).for_each(|mark| callee.mark(mark));
            pending.extend((callee.marks.len() > before).then_some(position));
        }
    }
}
