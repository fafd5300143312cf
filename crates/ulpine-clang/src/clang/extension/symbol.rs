//! What names a function or a variable from outside its declaration: assembly, and pragmas.

use rustc_hash::FxHashSet;

use super::attribute::runs_at_start;
use super::{Reader, token};
use crate::tree::{Effect, Mark, Node};

/// With these, assembly can make a name mean something other than its definition in C.
const REDEFINING: [&str; 6] = [".weak", ".set", ".equ", ".symver", ".thumb_set", "="];

impl Reader<'_, '_> {
    pub(super) fn symbols(&mut self, root: &mut Node) {
        for (word, mark) in &self.named {
            symbols(root).filter(|node| node.name == *word).for_each(|node| node.mark(mark));
        }
        if !self.ignores("asm") {
            self.assembly(root);
            self.redirected_library(root);
        }
    }

    /// Assembly at file scope may write any variable that it names, or lay another over it.
    fn assembly(&self, root: &mut Node) {
        for position in 0..root.inner.len() {
            let node = &mut root.inner[position];
            if node.kind != "FileScopeAsmDecl" {
                continue;
            }
            let text = &node.child(0).value;
            let text = text.replace("\\n", " ").replace("\\t", " ").replace(['"', '\''], " ");
            if runs_at_start(&text) {
                node.imply("ConstructorAttr");
            }
            let mark = unknown("the assembly at file scope", node);
            let words: FxHashSet<_> = token::split(&text).collect();
            let redefines = REDEFINING.iter().any(|directive| text.contains(directive));
            for node in symbols(root).filter(|node| words.contains(&*node.name)) {
                if node.kind == "VarDecl" || (redefines && node.body().is_some()) {
                    node.mark(&mark);
                }
            }
        }
    }

    /// After `double sqrt(double) __asm__("other")`, or an alias, a call of `sqrt` is not the
    /// library's. The library's own labels, such as `__isoc99_scanf`, only choose among its versions.
    fn redirected_library(&self, root: &mut Node) {
        let mut library = FxHashSet::default();
        for node in symbols(root).filter(|node| node.kind == "FunctionDecl") {
            let is_users = self.user_files.contains(self.sources.name(node.name_span().file));
            if !is_users || node.has("BuiltinAttr") {
                library.insert(node.name.clone());
            }
            let symbol = node.mangled_name.trim_start_matches('\u{1}');
            let is_version =
                node.name != symbol && symbol.starts_with('_') && symbol.contains(&*node.name);
            let redirects = |attribute: &Node| {
                matches!(&*attribute.kind, "AsmLabelAttr" | "AliasAttr" | "IFuncAttr")
                    && !attribute.inherited
                    && (attribute.implicit || is_users)
            };
            if library.contains(&node.name) && !is_version && node.inner.iter().any(redirects) {
                node.mark(&unknown("the other symbol for a function of the library", node));
            }
        }
    }
}

fn symbols(root: &mut Node) -> impl Iterator<Item = &mut Node> {
    root.inner.iter_mut().filter(|node| matches!(&*node.kind, "FunctionDecl" | "VarDecl"))
}

fn unknown(what: &str, node: &Node) -> Mark {
    Mark { effect: Effect::Unknown, what: what.into(), name: "asm".into(), at: node.name_span() }
}
