//! A name for each result that lasts while the code around it is edited.
//!
//! It leaves out the line's number, its spacing and the witness, which all change too readily.

use std::collections::HashMap;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::json;

use crate::Kind;
use crate::report::Goal;

#[derive(PartialEq, Eq, Hash)]
struct Likeness<'a> {
    file: &'a str,
    function: &'a str,
    kind: Kind,
    detail: Option<&'a str>,
    /// The line without its white space, before the goal's column and from it on.
    text: [String; 2],
}

impl Likeness<'_> {
    fn of(goal: &Goal) -> Likeness<'_> {
        let mut text = [String::new(), String::new()];
        let line = goal.source.iter().flat_map(|excerpt| excerpt.text.chars());
        for (column, character) in (1..).zip(line).filter(|(_, it)| !it.is_whitespace()) {
            text[usize::from(column >= goal.column)].push(character);
        }
        let Goal { file, function, kind, detail, .. } = goal;
        Likeness { file, function, kind: *kind, detail: detail.as_deref(), text }
    }
}

/// Goals that are alike are numbered in the order of the source. The harmless ones count too, so
/// that fixing one finding does not rename the next.
pub(super) struct Fingerprints<'a> {
    /// Their lines, each until its number is taken.
    alike: HashMap<Likeness<'a>, Vec<Option<u32>>>,
}

impl<'a> Fingerprints<'a> {
    pub(super) fn new(goals: &'a [Goal]) -> Self {
        let mut alike = HashMap::<_, Vec<_>>::new();
        for goal in goals {
            alike.entry(Likeness::of(goal)).or_default().push(Some(goal.line));
        }
        alike.values_mut().for_each(|lines| lines.sort_unstable());
        Fingerprints { alike }
    }

    pub(super) fn take(&mut self, goal: &'a Goal, uri: &str) -> String {
        let likeness = Likeness::of(goal);
        let number = self.alike.get_mut(&likeness).and_then(|lines| {
            lines.iter_mut().position(|line| line.take_if(|line| *line == goal.line).is_some())
        });
        let Likeness { function, kind, detail, text, .. } = likeness;
        let identity = json!([uri, function, kind, detail, text, number]).to_string();
        BASE64_URL_SAFE_NO_PAD.encode(&hmac_sha256::Hash::hash(identity.as_bytes())[..18])
    }
}
