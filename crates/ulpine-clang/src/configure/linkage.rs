//! How far a definition is seen.

use std::collections::BTreeMap;

/// Whether other files can refer to a definition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Linkage {
    External,
    Private,
    /// A struct, union or enum. Others may name it without its fields, as an opaque handle.
    Tag,
}

/// Notes a definition. A name that is a tag and something else counts as the other.
pub(super) fn own(all: &mut BTreeMap<String, Linkage>, name: String, linkage: Linkage) {
    let known = all.entry(name).or_insert(linkage);
    if linkage != Linkage::Tag {
        *known = linkage;
    }
}
