//! Keeps clang's JSON in proportion to the source.
//!
//! Clang indents by depth, so it writes gigabytes for a long chain of `else if` or of `case`
//! labels. It also writes a kilobyte for each element of a table. So it is given a text in which
//! such chains are cut into pieces and such tables are empty, and the tree is then put right.
//!
//! The cuts are found with no preprocessor. Each counts only if the tree shows that it is harmless.

mod scan;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use scan::{Cut, Kind};
use ulpine_ir::source::Sources;

use super::Edits;
use crate::tree::Node;
use crate::words::is_among;

/// The words of the integer types that are at most 64 bits wide, but for `_Bool`.
const INTEGER_WORDS: &str = "const volatile signed unsigned char short int long";

/// By the name of the file, its text and its cuts.
pub(super) struct Abridgement(BTreeMap<String, (Vec<u8>, Vec<Cut>)>);

/// The file and the offset of the node that a cut is about.
type Start = (u32, u32);

impl Abridgement {
    pub(super) fn new(files: BTreeSet<String>, edits: &Edits) -> Abridgement {
        let scan = |name: String| {
            let text = edits.files.get(&name).cloned().or_else(|| std::fs::read(&name).ok())?;
            let cuts = scan::cuts(&text);
            (!cuts.is_empty()).then_some((name, (text, cuts)))
        };
        Abridgement(files.into_iter().filter_map(scan).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.values().all(|(_, cuts)| cuts.is_empty())
    }

    /// These edits, and the cuts too. Each line keeps its number.
    pub(super) fn applied_to(&self, edits: &Edits) -> Edits {
        let mut edits = edits.clone();
        for (name, (text, cuts)) in &self.0 {
            let (mut short, mut copied) = (Vec::new(), 0);
            for (old, new) in cuts.iter().flat_map(|cut| &cut.changes) {
                short.extend([&text[copied..old.start], new.as_bytes()].concat());
                copied = old.end;
            }
            short.extend(&text[copied..]);
            edits.files.insert(name.clone(), short);
        }
        edits
    }

    /// Makes the tree that of the whole text. If that fails, the cuts at fault are dropped.
    pub(super) fn restore(&mut self, root: &mut Node, sources: &mut Sources) -> bool {
        let numbers: Vec<_> = self.0.keys().map(|name| sources.intern(name)).collect();
        let files = || numbers.iter().copied().zip(self.0.values().map(|(_, cuts)| cuts));
        let shifts: FxHashMap<_, _> = files().map(|(file, cuts)| (file, shifts(cuts))).collect();
        root.move_tokens(|file, offset| {
            let shifts = shifts.get(&file).map_or(&[][..], Vec::as_slice);
            let before = &shifts[..shifts.partition_point(|(end, _)| *end <= offset)];
            before.last().map_or(offset, |(short, whole)| offset - short + whole)
        });
        let cuts = files()
            .flat_map(|(file, cuts)| cuts.iter().map(move |it| ((file, it.node as u32), &it.kind)));
        let mut repair = Repair {
            cuts: cuts.collect(),
            found: FxHashSet::default(),
            harmful: FxHashSet::default(),
        };
        repair.below(root);
        let Repair { cuts, found, harmful } = repair;
        let is_whole = harmful.is_empty() && found.len() == cuts.len();
        for (file, (_, cuts)) in numbers.into_iter().zip(self.0.values_mut()) {
            let start = |cut: &Cut| (file, cut.node as u32);
            cuts.retain(|cut| found.contains(&start(cut)) && !harmful.contains(&start(cut)));
        }
        is_whole
    }
}

/// Where each change ends, in the short text and in the whole one.
fn shifts(cuts: &[Cut]) -> Vec<(u32, u32)> {
    let (mut short, mut whole, mut ends) = (0, 0, Vec::new());
    for (old, new) in cuts.iter().flat_map(|cut| &cut.changes) {
        (short, whole) = (short + old.start - whole + new.len(), old.end);
        ends.push((short as u32, whole as u32));
    }
    ends
}

struct Repair<'c> {
    cuts: FxHashMap<Start, &'c Kind>,
    found: FxHashSet<Start>,
    harmful: FxHashSet<Start>,
}

impl Repair<'_> {
    fn below(&mut self, parent: &mut Node) {
        parent.children_mut().for_each(|child| self.below(child));
        // From the back, so that each piece of a chain is walked only once.
        for position in (0..parent.inner.len()).rev() {
            let first = parent.inner[position].first_spelling();
            let start = (first.file, first.start);
            let Some(kind) = self.cuts.get(&start) else { continue };
            let follows_sibling = parent.kind == "CompoundStmt" && position > 0;
            let is_harmless = match kind {
                // The empty statement that a cut adds has the place of the label after it.
                Kind::Case if parent.inner[position].kind == "NullStmt" => continue,
                _ if parent.inner[position].macro_call().is_some() => false,
                Kind::Else => follows_sibling && join(&mut parent.inner, position),
                Kind::Case => follows_sibling && ends_empty(&parent.inner[position - 1]),
                Kind::Table(values) => {
                    parent.kind == "VarDecl" && fill(&mut parent.inner[position], values)
                }
            };
            if is_harmless { &mut self.found } else { &mut self.harmful }.insert(start);
        }
    }
}

fn is_label(statement: &Node) -> bool {
    is_among(&statement.kind, "CaseStmt DefaultStmt LabelStmt")
}

/// Whether this is only labels on an empty statement.
fn ends_empty(mut statement: &Node) -> bool {
    while is_label(statement) {
        statement = statement.last_child();
    }
    statement.kind == "NullStmt"
}

/// Makes the statement at this position the `else` of the chain before it.
fn join(block: &mut Vec<Node>, position: usize) -> bool {
    let goes_on = |node: &Node| is_label(node) || (node.kind == "IfStmt" && node.inner.len() == 3);
    let mut last = &block[position - 1];
    while goes_on(last) {
        last = last.last_child();
    }
    // One of these may end in an `if` of its own, which the `else` would then belong to.
    let open = "IfStmt WhileStmt ForStmt SwitchStmt CaseStmt DefaultStmt LabelStmt AttributedStmt";
    if last.kind != "IfStmt" || is_among(&last.last_child().kind, open) {
        return false;
    }
    let rest = block.remove(position);
    let mut last = &mut block[position - 1];
    last.extend_to(&rest);
    while goes_on(last) {
        let end = last.inner.len() - 1;
        last = &mut last.inner[end];
        last.extend_to(&rest);
    }
    last.inner.push(rest);
    true
}

/// Gives a list its elements back, if it is of an array of integers.
fn fill(list: &mut Node, values: &[i64]) -> bool {
    let zero = list.array_filler.last().unwrap_or(list.child(0));
    // Where the scan did not see that the length is left out, clang has counted the one zero.
    let length = list.ty.plain().strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let length = length.and_then(|(_, digits)| digits.parse::<usize>().ok());
    let is_plain = list.kind == "InitListExpr"
        && length.is_some_and(|length| length >= values.len())
        && zero.integer() == Some(0)
        && zero.ty.plain().split(' ').all(|word| is_among(word, INTEGER_WORDS));
    list.details_mut().integers = Some(values.to_vec());
    is_plain
}
