//! Attributes and pragmas.
//!
//! Those that clang does not know never reach its tree, and the source can silence its warnings
//! about them. So they are all read from the preprocessed text, and each one that matters becomes a
//! [`Mark`] on the declarations that it touches.

mod attach;
mod attribute;
mod leak;
mod option;
mod outline;
mod pack;
mod pragma;
mod symbol;
mod token;

use std::collections::BTreeSet;

use attach::Index;
use leak::Leaks;
use outline::Passage;
use pack::Packing;
use pragma::Regions;
use rustc_hash::FxHashSet;
use token::Token;
use ulpine_ir::source::Sources;

use crate::compilation::{Compilation, Family};
use crate::tree::{Effect, Mark, Node};

struct Reader<'t, 'u> {
    compilation: &'u Compilation,
    sources: &'u mut Sources,
    user_files: &'u BTreeSet<String>,
    /// Every word that has been written as an attribute.
    attribute_words: FxHashSet<&'t str>,
    /// The words in unknown pragmas, which may be the names of what they are about.
    named: Vec<(&'t str, Mark)>,
    packing: Packing,
}

/// The marks for one passage.
#[derive(Default)]
struct Found<'t> {
    marks: Vec<Mark>,
    /// Those for a function's static variables, each with the words of its declaration.
    on_statics: Vec<(Vec<&'t str>, Mark)>,
}

/// `text` is the preprocessed source of this tree, with line markers.
pub(super) fn mark(
    root: &mut Node,
    text: &str,
    compilation: &Compilation,
    user_files: &BTreeSet<String>,
    sources: &mut Sources,
) {
    let (tokens, index) = (token::tokens(text), Index::new(root, sources));
    let (attribute_words, named, packing) = Default::default();
    let mut reader = Reader { compilation, sources, user_files, attribute_words, named, packing };
    let (mut regions, mut leaks) = (Regions::default(), Leaks::default());
    for passage in outline::passages(&tokens) {
        let mut found = reader.passage(&tokens, &passage, &mut regions);
        let leaked = leaks.in_passage(&tokens, &passage);
        let made_of = leaks.named_in(&tokens[passage.tokens.start..passage.body]);
        found.marks.extend(leaked.clone());
        if (!found.marks.is_empty() || !found.on_statics.is_empty() || made_of.is_some())
            && let Some((file, lines)) = passage.place(&tokens)
        {
            let declared = index.find(root, &unescaped(file), lines, &passage.words(&tokens));
            attach::attach(root, &declared, &found);
            for position in declared {
                leaks.note(&root.inner[position], made_of.as_ref(), leaked.as_ref());
            }
        }
    }
    reader.keywords(root);
    reader.symbols(root);
}

/// Clang's tree does not say that assembly may jump. A plain `goto` has a label or `*` after it.
fn is_after_asm_goto(text: &str) -> bool {
    matches!(text.trim_matches('_'), "(" | "volatile" | "inline")
}

/// The name of a file, from a line marker.
fn unescaped(file: &str) -> String {
    file.replace("\\\"", "\"").replace("\\\\", "\\")
}

impl<'t> Reader<'t, '_> {
    fn passage(
        &mut self,
        all: &[Token<'t>],
        passage: &Passage,
        regions: &mut Regions,
    ) -> Found<'t> {
        let (mut found, mut has_begun) = (Found::default(), false);
        for at in passage.tokens.clone() {
            let (token, is_in_body) = (all[at], at > passage.body);
            if let Some(pragma) = token.pragma() {
                if is_in_body {
                    let mut local = Regions::default();
                    self.pragma(&pragma, &mut local);
                    let mut before = all[passage.body + 1..at].iter();
                    let is_first = before.all(|token| token.text.starts_with("#pragma"));
                    found.marks.extend(
                        local.marks().filter(|it| is_first || it.effect != Effect::Separates),
                    );
                    regions.inherit(local);
                } else {
                    self.pragma(&pragma, regions);
                    found.marks.extend(regions.marks().filter(|_| has_begun));
                }
                // Clang packs a struct as things stand at its start, and GCC as at its end.
                let is_pack = pragma.first().is_some_and(|name| name.text == "pack");
                if is_pack {
                    self.packing.read(&pragma[1..]);
                    found.marks.retain(|mark| !matches!(mark.effect, Effect::Packs(_)));
                }
                if is_pack && has_begun && !is_in_body {
                    let what = "the pragma `pack` inside a declaration";
                    found.marks.extend(self.mark(Effect::Layout, what, "pack", token));
                }
                continue;
            }
            if !std::mem::replace(&mut has_begun, true) {
                found.marks.extend(regions.marks());
                if let Some(limit) = self.packing.limit() {
                    found.marks.extend(self.mark(
                        Effect::Packs(limit),
                        "the pragma `pack`",
                        "pack",
                        token,
                    ));
                }
            }
            if token.text == "goto"
                && all.get(at + 1).is_some_and(|next| is_after_asm_goto(next.text))
            {
                found.marks.extend(self.mark(Effect::Unknown, "`asm goto`", "asm", token));
            }
            let length @ 1.. = attribute::specifier_length(&all[at..]) else { continue };
            for mark in self.specifier(&all[at..at + length]) {
                match mark.effect {
                    Effect::Unknown | Effect::Unset if is_in_body => {
                        found.on_statics.push((passage.static_around(all, at), mark));
                    }
                    _ => found.marks.push(mark),
                }
            }
        }
        // Under this flag, clang fuses whatever the pragmas say.
        let is_heeded =
            self.compilation.family == Family::Clang && !self.has_flag("-ffp-contract=fast");
        if !is_heeded || passage.body == passage.tokens.end {
            found.marks.retain(|mark| mark.effect != Effect::Separates);
        }
        found
    }

    /// Marks the declarations whose attributes come from keywords that we do not know.
    fn keywords(&mut self, root: &mut Node) {
        for declaration in root.inner.iter_mut().filter(|it| it.is_used || it.body().is_some()) {
            let attributes = declaration.descendants().filter(|node| node.kind.ends_with("Attr"));
            let written = attributes.filter(|node| !node.implicit && !node.inherited);
            let word = |node: &Node| self.sources.text(node.first_spelling());
            let is_strange = |word: &String| {
                word.starts_with(|c: char| c == '_' || c.is_alphabetic())
                    && !self.attribute_words.contains(&**word)
                    && !attribute::is_known_keyword(word)
                    && !self.ignores(word)
            };
            let strange = written.map(word).find(is_strange);
            if let Some(word) = strange {
                let (what, at) = (format!("the keyword `{word}`").into(), declaration.name_span());
                declaration.mark(&Mark { effect: Effect::Unknown, what, name: word.into(), at });
            }
        }
    }

    fn has_flag(&self, start: &str) -> bool {
        self.compilation.given.iter().any(|flag| flag.starts_with(start))
    }

    fn ignores(&self, name: &str) -> bool {
        let bare = name.trim_matches('_');
        self.compilation.ignore.iter().any(|ignored| ignored.trim_matches('_') == bare)
    }

    /// `None` if the user has said that it changes nothing.
    fn mark(&mut self, effect: Effect, what: &str, name: &str, at: Token) -> Option<Mark> {
        if self.ignores(name) {
            return None;
        }
        let at = self.sources.line_span(&unescaped(at.file), at.line).unwrap_or_default();
        Some(Mark { effect, what: what.into(), name: name.into(), at })
    }
}
