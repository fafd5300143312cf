//! Constants that clang works out from a type that is not understood, as in `char b[sizeof(T)]`.

use rustc_hash::FxHashMap;

use super::outline::Passage;
use super::token::Token;
use crate::tree::{Effect, Mark, Node};
use crate::words::is_among;

const MEASURES: &str = "sizeof alignof _Alignof __alignof __alignof__ __builtin_offsetof _Countof";

#[derive(Default)]
pub(super) struct Leaks {
    /// The types and variables whose sizes are in doubt, and the enumerators whose values are.
    sized: FxHashMap<String, Mark>,
    valued: FxHashMap<String, Mark>,
}

impl Leaks {
    /// Why a constant that shapes this passage may have another value in the real build.
    pub(super) fn in_passage(&self, all: &[Token], passage: &Passage) -> Option<Mark> {
        let (mut brackets, mut has_enum, mut is_measuring) = (0, false, false);
        let mut tokens = passage.tokens.clone().filter(|_| !self.sized.is_empty());
        tokens.find_map(|at| {
            let text = all[at].text;
            brackets += i32::from(text == "[") - i32::from(text == "]");
            has_enum |= text == "enum";
            is_measuring = (is_measuring && text != ";") || is_among(text, MEASURES);
            // Elsewhere in a function, we work the size out ourselves.
            let is_clangs = is_measuring && (at < passage.body || brackets > 0 || has_enum);
            let cause = self.valued.get(text).or(self.sized.get(text).filter(|_| is_clangs))?;
            Some(Mark { effect: Effect::Unknown, ..cause.clone() })
        })
    }

    /// What is in doubt of a type or variable that these tokens name.
    pub(super) fn named_in(&self, tokens: &[Token]) -> Option<Mark> {
        tokens.iter().find_map(|token| self.sized.get(token.text)).cloned()
    }

    /// Takes in a declaration, which may be `made_of` a type in doubt, or have a constant `leaked`.
    pub(super) fn note(&mut self, node: &Node, made_of: Option<&Mark>, leaked: Option<&Mark>) {
        let own = node.marked(Effect::Unknown).or(node.marked(Effect::Layout));
        let Some(mark) = own.or(made_of).filter(|_| node.kind != "FunctionDecl") else { return };
        for part in node.descendants().filter(|part| !part.name.is_empty()) {
            let names = match &*part.kind {
                "RecordDecl" | "EnumDecl" | "TypedefDecl" | "VarDecl" => &mut self.sized,
                "EnumConstantDecl" if leaked.is_some() => &mut self.valued,
                _ => continue,
            };
            names.insert(part.name.to_string(), mark.clone());
        }
    }
}
