//! The names that a file takes, which code that includes it must work around.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;
use ulpine_ir::Error;

use super::headers::{self, Header};
use super::linkage::{Linkage, own};
use crate::clang::{Clang, Edits, Unit};
use crate::symbols::{defines, statics};
use crate::tree::{Node, PREFIX};

static DEFINE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?mR)^\x{feff}?[ \t]*#[ \t]*define[ \t]+(\w+)(.*)").expect("it is valid")
});

/// Tags count as names, since a macro that renames one thing cannot tell it from the other.
#[derive(Default)]
pub struct Names {
    /// All that is declared at file scope, in headers too.
    pub declared: BTreeSet<String>,
    pub typedefs: BTreeSet<String>,
    /// The tags that are defined, in headers too.
    pub tags: BTreeSet<String>,
    /// The functions and variables that it gives to the linker.
    pub exported: BTreeSet<String>,
    /// The variables that it uses and leaves to another of the user's files.
    pub imported: BTreeSet<String>,
    /// What the file itself defines.
    pub own: BTreeMap<String, Linkage>,
    /// The user's headers that define something.
    pub headers: Vec<Header>,
    /// The macros at the end of the file, with their definitions.
    pub macros: BTreeMap<String, String>,
    /// Those that the file itself has a `#define` for.
    pub own_macros: BTreeSet<String>,
}

impl Names {
    pub(super) fn new(clang: &Clang, edits: &Edits, unit: &Unit) -> Result<Names, Error> {
        let mut listing = edits.clone();
        listing.flags.push("-dM".to_owned());
        let listing = clang.preprocess(&listing)?;
        let source = String::from_utf8_lossy(unit.sources.from(0, 0));
        let mut names = Names {
            macros: DEFINE.captures_iter(&listing).map(|c| (c[1].into(), c[2].into())).collect(),
            own_macros: DEFINE.captures_iter(&source).map(|c| c[1].into()).collect(),
            ..Names::default()
        };
        let statics = statics(unit);
        let mut in_headers: BTreeMap<u32, Vec<_>> = BTreeMap::new();
        for node in &unit.root.inner {
            let mut defined = Vec::new();
            names.add(node, &statics, &mut defined);
            if node.is_in_main_file() {
                defined.into_iter().for_each(|(name, linkage)| own(&mut names.own, name, linkage));
            } else if node.name_span().file != 0 && unit.is_users(node) && !defined.is_empty() {
                in_headers.entry(node.name_span().file).or_default().push((node, defined));
            }
        }
        names.headers = in_headers.into_values().map(|all| headers::describe(unit, all)).collect();
        let is_imported = |node: &&Node| {
            (node.kind == "VarDecl" && node.storage_class == "extern" && node.is_used)
                && !statics.contains(&*node.name)
                && !names.exported.contains(&*node.name)
                && unit.is_users(node)
        };
        let imported =
            unit.root.descendants().filter(is_imported).map(|node| node.name.to_string());
        Ok(Names { imported: imported.collect(), ..names })
    }

    fn add(
        &mut self,
        node: &Node,
        statics: &FxHashSet<&str>,
        defined: &mut Vec<(String, Linkage)>,
    ) {
        let (defines, linkage) = match node.kind.as_str() {
            "FunctionDecl" | "VarDecl" if statics.contains(&*node.name) => {
                (defines(node), Linkage::Private)
            }
            "FunctionDecl" | "VarDecl" => (defines(node), Linkage::External),
            "TypedefDecl" => (!self.typedefs.contains(&*node.name), Linkage::Private),
            "EnumConstantDecl" => (true, Linkage::Private),
            "RecordDecl" | "EnumDecl" => {
                node.inner.iter().for_each(|member| self.add(member, statics, defined));
                (node.complete_definition || node.has("EnumConstantDecl"), Linkage::Tag)
            }
            _ => return,
        };
        if node.name.is_empty() || node.name.starts_with(PREFIX) {
            return;
        }
        let name = || node.name.to_string();
        self.declared.insert(name());
        self.typedefs.extend((node.kind == "TypedefDecl").then(name));
        self.tags.extend((defines && linkage == Linkage::Tag).then(name));
        self.exported.extend((defines && linkage == Linkage::External).then(name));
        defined.extend(defines.then(|| (name(), linkage)));
    }
}
