//! The names that a file takes, which code that includes it must work around.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::Regex;

use crate::Error;
use crate::clang::{Clang, Edits, Node, PREFIX, Unit};

static DEFINE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?mR)^\x{feff}?[ \t]*#[ \t]*define[ \t]+(\w+)(.*)").expect("it is valid")
});

/// Whether other files can refer to a definition.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Linkage {
    External,
    Private,
}

/// Tags count as names, since a macro that renames one thing cannot tell it from the other.
#[derive(Default)]
pub(crate) struct Names {
    /// All that is declared at file scope, in headers too.
    pub declared: BTreeSet<String>,
    pub typedefs: BTreeSet<String>,
    /// The functions and variables that it gives to the linker.
    pub exported: BTreeSet<String>,
    /// The variables that it uses and leaves to another of the user's files.
    pub imported: BTreeSet<String>,
    /// What the file itself defines.
    pub own: BTreeMap<String, Linkage>,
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
        // A definition need not repeat the `static` of an earlier declaration.
        let statics = unit.root.inner.iter().filter(|node| node.storage_class == "static");
        let statics = statics.map(|node| &*node.name).collect();
        unit.root.inner.iter().for_each(|node| names.add(node, &statics));
        let is_imported = |node: &&Node| {
            (node.kind == "VarDecl" && node.storage_class == "extern" && node.is_used)
                && !statics.contains(&*node.name)
                && !names.exported.contains(&node.name)
                && unit.user_files.contains(unit.sources.name(node.name_span().file))
        };
        let imported = unit.root.descendants().filter(is_imported).map(|node| node.name.clone());
        Ok(Names { imported: imported.collect(), ..names })
    }

    fn add(&mut self, node: &Node, statics: &BTreeSet<&str>) {
        let (defines, is_type) = match node.kind.as_str() {
            "FunctionDecl" => (node.body().is_some(), false),
            "VarDecl" => (node.initialiser().is_some() || node.storage_class != "extern", false),
            "TypedefDecl" | "EnumConstantDecl" => (true, true),
            "RecordDecl" | "EnumDecl" => {
                node.inner.iter().for_each(|member| self.add(member, statics));
                (node.complete_definition || node.has("EnumConstantDecl"), true)
            }
            _ => return,
        };
        if node.name.is_empty() || node.name.starts_with(PREFIX) {
            return;
        }
        let name = || node.name.clone();
        let is_private = is_type || statics.contains(&*node.name);
        self.declared.insert(name());
        self.typedefs.extend((node.kind == "TypedefDecl").then(name));
        self.exported.extend((defines && !is_private).then(name));
        if defines && node.is_in_main_file() {
            self.own.insert(name(), if is_private { Linkage::Private } else { Linkage::External });
        }
    }
}
