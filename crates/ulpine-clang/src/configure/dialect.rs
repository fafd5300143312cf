//! Flags of gcc's that clang lacks or only nearly has, and that matter to few files.

use crate::clang::Unit;
use crate::compilation::Family;
use crate::tree::Node;

/// Notes a doubt for each such flag that matters to this file.
pub(super) fn judge_flags(unit: &mut Unit) {
    let file = &unit.compilation;
    if file.family == Family::Clang {
        return;
    }
    let last = |ending: &str| file.given.iter().rfind(|flag| flag.ends_with(ending)).cloned();
    let nodes = || {
        let is_relevant = |node: &&Node| node.kind == "FunctionDecl" || unit.is_users(node);
        unit.root.inner.iter().filter(is_relevant).flat_map(Node::descendants)
    };
    let unsigned = last("signed-bitfields")
        .filter(|flag| matches!(&**flag, "-funsigned-bitfields" | "-fno-signed-bitfields"))
        .filter(|_| nodes().any(is_signed_bit_field));
    let single = last("-fsingle-precision-constant").filter(|_| nodes().any(is_rounded_twice));
    // With no number, gcc still heeds `aligned`, and clang does not.
    let packed = last("-fpack-struct").filter(|_| nodes().any(|node| node.kind == "AlignedAttr"));
    for flag in unsigned.iter().chain(&single).chain(&packed) {
        unit.compilation.doubt_flag(flag);
    }
}

/// The tree does not say whether `signed` was written, which would keep it so.
fn is_signed_bit_field(node: &Node) -> bool {
    let ty = node.ty.plain();
    let is_unsigned = |word| matches!(word, "unsigned" | "_Bool" | "bool" | "enum");
    node.is_bitfield && !node.name.is_empty() && !ty.split(' ').any(is_unsigned)
}

/// Clang rounds a constant to `double` and then to `float`, and gcc only once. They can differ if
/// the `double` is halfway between two `float`s.
fn is_rounded_twice(node: &Node) -> bool {
    let is_double = node.kind == "FloatingLiteral" && node.ty.qual_type == "double";
    let value = Some(&node.value).filter(|_| is_double).and_then(|text| text.parse().ok());
    value.is_some_and(|value: f64| {
        let near = value as f32;
        let is_halfway = |far: f32| f64::from(near) + f64::from(far) == 2.0 * value;
        is_halfway(near.next_up()) || is_halfway(near.next_down())
    })
}
