//! Drops the functions of headers that nothing uses. They are most of a small file's tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::tree::{Node, Text};
use crate::words::is_among;

/// With these, a function matters though no code names it.
const KEEPING: &str =
    "AliasAttr AsmLabelAttr ConstructorAttr DestructorAttr IFuncAttr SectionAttr UsedAttr";

impl Unit {
    /// Gives the names of the user's definitions that are dropped. The `starts` are kept.
    pub fn prune(&mut self, starts: &[String]) -> Vec<String> {
        let live = self.live_functions(starts);
        let is_dead = |node: &mut Node| node.kind == "FunctionDecl" && !live.contains(&node.name);
        let dead: Vec<_> = self.root.inner.extract_if(.., is_dead).collect();
        self.root.inner.shrink_to_fit();
        let defined = dead.iter().filter(|node| node.body().is_some() && self.is_users(node));
        defined.map(|node| node.name.to_string()).collect()
    }

    fn live_functions(&self, starts: &[String]) -> FxHashSet<Text> {
        let mut functions: FxHashMap<&str, Vec<&Node>> = FxHashMap::default();
        let mut pending = Vec::new();
        // An alias or assembly names a function in a string.
        let has_strings = self
            .root
            .inner
            .iter()
            .any(|node| node.kind == "FileScopeAsmDecl" || node.has("AliasAttr"));
        for node in &self.root.inner {
            if node.kind == "FunctionDecl" {
                functions.entry(&node.name).or_default().push(node);
            }
            if self.is_root(node) || (has_strings && node.body().is_some() && self.is_users(node)) {
                pending.push(node);
            }
        }
        pending.extend(starts.iter().filter_map(|name| functions.get(&**name)).flatten());
        let mut live = FxHashSet::default();
        while let Some(declaration) = pending.pop() {
            for part in declaration.descendants() {
                let named = part.referenced_decl.as_deref().unwrap_or(part);
                if named.kind == "FunctionDecl" && live.insert(named.name.clone()) {
                    pending.extend(functions.get(&*named.name).into_iter().flatten());
                }
            }
        }
        live
    }

    fn is_root(&self, node: &Node) -> bool {
        let is_kept =
            |part: &Node| part.kind.ends_with("InterruptAttr") || is_among(&part.kind, KEEPING);
        let is_helper = node.storage_class == "static" && node.inline && node.name_span().file != 0;
        node.kind != "FunctionDecl"
            || node.has("ConstructorAttr")
            || (self.is_users(node)
                && ((node.body().is_some() && !is_helper) || node.inner.iter().any(is_kept)))
    }
}
