//! Finds the declarations of a passage in the tree, and puts its marks on them.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use ulpine_ir::source::Sources;

use super::Found;
use crate::tree::{Effect, Mark, Node};

/// The declarations at file scope.
pub(super) struct Index {
    by_line: BTreeMap<u32, Vec<usize>>,
    files: FxHashMap<String, u32>,
}

impl Index {
    pub(super) fn new(root: &Node, sources: &Sources) -> Index {
        let mut by_line: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (position, node) in root.inner.iter().enumerate().filter(|(_, it)| !it.is_implicit) {
            by_line.entry(node.presumed_line()).or_default().push(position);
        }
        Index { by_line, files: sources.names().map(str::to_owned).zip(0..).collect() }
    }

    /// The positions of those that lie in these lines, and have one of these names or none. Where
    /// `#line` hides their place, the name alone tells.
    pub(super) fn find(
        &self,
        root: &Node,
        file: &str,
        lines: Range<u32>,
        words: &[&str],
    ) -> Vec<usize> {
        let is_named = |position: &usize| words.contains(&&*root.inner[*position].name);
        let is_it = |position: &usize| {
            let node = &root.inner[*position];
            self.files.get(file).is_none_or(|file| *file == node.name_span().file)
                && (node.name.is_empty() || is_named(position))
        };
        let near = self.by_line.range(lines).flat_map(|(_, all)| all).copied();
        let found: Vec<_> = near.filter(is_it).collect();
        if found.is_empty() { (0..root.inner.len()).filter(is_named).collect() } else { found }
    }
}

pub(super) fn attach(root: &mut Node, declared: &[usize], found: &Found) {
    for mark in &found.marks {
        let written = found.marks.iter().filter(|other| other.effect == mark.effect).count();
        let kept = |kind: &str| {
            let nodes = declared.iter().flat_map(|position| root.inner[*position].descendants());
            nodes.filter(|node| node.kind == kind && !node.inherited).count()
        };
        match mark.effect {
            Effect::Implies(kind) | Effect::Needs(kind) if kept(kind) >= written => {}
            Effect::Implies(kind) => imply(root, declared, kind),
            Effect::Needs(_) => {
                put(root, declared, &Mark { effect: Effect::Unknown, ..mark.clone() })
            }
            Effect::Packs(_) => {
                for position in declared {
                    root.inner[*position].each_mut(&mut |node| {
                        if node.kind == "RecordDecl" {
                            node.mark(mark);
                        }
                    });
                }
            }
            Effect::Separates if declared.len() != 1 => {}
            _ => put(root, declared, mark),
        }
    }
    for (words, mark) in &found.on_statics {
        let mut is_placed = false;
        for position in declared {
            root.inner[*position].each_mut(&mut |node| {
                let is_static = node.kind == "VarDecl" && node.storage_class == "static";
                if is_static && words.contains(&&*node.name) {
                    node.mark(mark);
                    is_placed = true;
                }
            });
        }
        if !is_placed {
            put(root, declared, &Mark { effect: Effect::Unknown, ..mark.clone() });
        }
    }
}

fn imply(root: &mut Node, declared: &[usize], kind: &str) {
    let is_symbol = |at: &&usize| matches!(&*root.inner[**at].kind, "FunctionDecl" | "VarDecl");
    let symbols: Vec<_> = declared.iter().filter(is_symbol).collect();
    // The others only weaken a verdict, but this one must not land on a neighbour.
    if kind != "C11NoReturnAttr" || symbols.len() == 1 {
        symbols.into_iter().for_each(|position| root.inner[*position].imply(kind));
    }
}

/// What cannot be traced to a declaration may be about any.
fn put(root: &mut Node, declared: &[usize], mark: &Mark) {
    let all = 0..if declared.is_empty() { root.inner.len() } else { 0 };
    for position in declared.iter().copied().chain(all) {
        let declaration = &mut root.inner[position];
        if mark.effect != Effect::Layout {
            declaration.mark(mark);
        }
        // A tag that is defined in another's braces can be used without that one.
        if matches!(mark.effect, Effect::Layout | Effect::Unknown) {
            declaration.each_mut(&mut |node| {
                if node.kind == "RecordDecl"
                    || (node.kind == "EnumDecl" && mark.effect == Effect::Unknown)
                {
                    node.mark(mark);
                }
            });
        }
    }
}
