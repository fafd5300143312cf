//! Finds the parameters that mark the end of another's array, as in `sum(begin, end)`.

use crate::tree::Node;

/// The position of each such parameter, and of the one before it, which marks the start.
pub(super) fn ends(function: &Node) -> Vec<(usize, usize)> {
    let parameters: Vec<_> = function.children_of_kind("ParmVarDecl").collect();
    let is_range = |end: &usize| {
        let [start, end] = [end - 1, *end].map(|position| parameters[position]);
        pointee(start).is_some() && pointee(start) == pointee(end) && only_bounds(function, end)
    };
    let mut ends: Vec<_> =
        (1..parameters.len()).filter(is_range).map(|end| (end, end - 1)).collect();
    ends.dedup_by(|later, earlier| later.1 == earlier.0);
    ends
}

/// The text of the type that a pointer points to, const or not.
fn pointee(node: &Node) -> Option<&str> {
    let (target, qualifiers) = node.ty.qual_type.rsplit_once('*')?;
    (!qualifiers.contains(')')).then(|| target.trim_start_matches("const "))
}

/// Whether the function uses the parameter only as a limit for pointers into an array.
fn only_bounds(function: &Node, parameter: &Node) -> bool {
    let names_it =
        |node: &Node| node.referenced_decl.as_ref().is_some_and(|d| d.id == parameter.id);
    let (mut uses, mut comparisons, mut walks) = (0, 0, false);
    for node in function.descendants() {
        uses += usize::from(names_it(node));
        let is_pointer = |side: &Node| pointee(side).is_some() && uncast(side).value.is_empty();
        let is_relation = matches!(&*node.opcode, "<" | "<=" | ">" | ">=" | "-" | "==" | "!=");
        if is_relation && node.inner.len() == 2 && node.inner.iter().all(is_pointer) {
            let count = node.inner.iter().filter(|side| names_it(uncast(side))).count();
            comparisons += count;
            walks |= count > 0 && !matches!(&*node.opcode, "==" | "!=");
        }
        walks |= matches!(&*node.opcode, "++" | "+=") && pointee(node) == pointee(parameter);
    }
    walks && uses > 0 && uses == comparisons
}

fn uncast(node: &Node) -> &Node {
    let node = node.bare();
    if node.cast_kind.is_empty() { node } else { uncast(node.child(0)) }
}
