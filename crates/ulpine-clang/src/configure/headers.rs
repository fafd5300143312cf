//! What a file gets from each of the user's headers. Tests include all the sources in one file, and
//! so must know which headers can be read twice, and which mean the same each time.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::LazyLock;

use regex::Regex;
use ulpine_ir::source::identity;

use super::linkage::{Linkage, own};
use crate::clang::Unit;
use crate::tree::Node;

static DIRECTIVE: LazyLock<Regex> = LazyLock::new(|| {
    let directive = r"(?mR)^\x{feff}?[ \t]*#[ \t]*(\w+)[ \t]*(?:!\s*defined[ \t(]*)?(\w*)";
    Regex::new(directive).expect("it is valid")
});

pub struct Header {
    pub path: PathBuf,
    /// A second `#include` of it would define nothing.
    pub is_guarded: bool,
    pub defined: BTreeMap<String, Linkage>,
    /// Of the definitions, with their macros expanded.
    pub digest: u64,
}

/// Each of a header's declarations comes with the names that it defines. There is at least one.
pub(super) fn describe(unit: &Unit, declarations: Vec<(&Node, Vec<(String, Linkage)>)>) -> Header {
    let first = declarations[0].0.name_span();
    let (mut defined, mut hasher) = (BTreeMap::new(), DefaultHasher::new());
    for (declaration, names) in declarations {
        names.into_iter().for_each(|(name, linkage)| own(&mut defined, name, linkage));
        for node in declaration.descendants() {
            // A type with no name is called by a path, which each file may spell in its own way.
            let ty = node.ty.plain();
            let ty = Some(ty).filter(|ty| !ty.contains(" at "));
            let named = node.referenced_decl.as_ref().map(|to| &to.name);
            (&node.kind, &node.name, &node.opcode, &node.value, ty, named).hash(&mut hasher);
        }
    }
    let text = String::from_utf8_lossy(unit.sources.from(first.file, 0));
    Header {
        path: identity(unit.sources.name(first.file)),
        is_guarded: is_guarded(&text, first.start as usize),
        defined,
        digest: hasher.finish(),
    }
}

/// Whether the text at this offset is under an `#if` on a macro that the header then defines.
fn is_guarded(text: &str, offset: usize) -> bool {
    let (mut open, mut defined) = (Vec::new(), Vec::new());
    for directive in DIRECTIVE.captures_iter(text) {
        let (_, [keyword, name]) = directive.extract();
        let is_before = directive.get(0).is_some_and(|whole| whole.start() < offset);
        match keyword {
            "pragma" if name == "once" => return true,
            "define" => defined.push(name),
            "if" | "ifdef" | "ifndef" if is_before => open.push(name),
            "endif" if is_before => drop(open.pop()),
            _ => {}
        }
    }
    open.iter().any(|name| defined.contains(name))
}
