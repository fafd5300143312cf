//! The names of inputs, and the patterns that match them.

use std::fmt;

/// Stands for any root, index or member.
pub const ANY: &str = "*";

/// A name such as `k->q[2]`, or a pattern such as `k->q[*]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub root: String,
    /// For a global, its file. A pattern that begins with a bare `::` has an empty one.
    pub file: Option<String>,
    /// It is a global, and the root alone means another variable.
    pub is_hidden: bool,
    pub steps: Vec<Step>,
}

/// `p->x` is `p[0].x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The text of the index, which in a volatile read need not be a number.
    Index(String),
    Member(String),
}

impl Step {
    pub fn text(&self) -> &str {
        let (Step::Index(text) | Step::Member(text)) = self;
        text
    }

    /// The first step of a text, and the rest.
    fn split(text: &str) -> Option<(Step, &str)> {
        if let Some(inner) = text.strip_prefix('[') {
            let mut depth = 1;
            let (end, _) = inner.char_indices().find(|(_, letter)| {
                depth += i32::from(*letter == '[') - i32::from(*letter == ']');
                depth == 0
            })?;
            let index = &inner[..end];
            let index = index.parse::<u64>().map_or(index.to_owned(), |it| it.to_string());
            return Some((Step::Index(index), &inner[end + 1..]));
        }
        let (member, rest) = split_word(text.strip_prefix('.')?)?;
        Some((Step::Member(member.to_owned()), rest))
    }
}

fn split_word(text: &str) -> Option<(&str, &str)> {
    let is_letter = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    let end = text.find(|letter| !is_letter(letter)).unwrap_or(text.len());
    let end = if text.starts_with(ANY) { ANY.len() } else { end };
    (end > 0).then(|| text.split_at(end))
}

impl Name {
    pub fn of_root(root: &str) -> Name {
        Name { root: root.to_owned(), file: None, is_hidden: false, steps: Vec::new() }
    }

    /// `None` unless the text is a root and some steps.
    pub fn parse(text: &str) -> Option<Name> {
        let (file, path) = text.rsplit_once("::").map_or((None, text), |(a, b)| (Some(a), b));
        let path = path.replace(char::is_whitespace, "").replace("->", "[0].");
        let (root, mut rest) = split_word(&path)?;
        let mut name = Name { file: file.map(|it| it.trim().to_owned()), ..Name::of_root(root) };
        while !rest.is_empty() {
            let step;
            (step, rest) = Step::split(rest)?;
            name.steps.push(step);
        }
        Some(name)
    }

    /// A volatile read is named by its text, which may be any. Such a text matches only itself.
    pub fn new(text: &str) -> Name {
        Name::parse(text).unwrap_or_else(|| Name::of_root(&text.replace(char::is_whitespace, "")))
    }

    pub fn then(&self, steps: impl IntoIterator<Item = Step>) -> Name {
        let mut longer = self.clone();
        longer.steps.extend(steps);
        longer
    }

    fn parts(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&*self.root).chain(self.steps.iter().map(Step::text))
    }

    pub fn has_wildcard(&self) -> bool {
        self.parts().any(|part| part == ANY)
    }

    /// Whether this pattern covers all that lies beneath what it matches.
    pub fn is_open(&self) -> bool {
        self.parts().last() == Some(ANY)
    }

    /// Of two patterns, one that matches only some of what the other does has the greater.
    pub(super) fn specificity(&self) -> impl Ord + use<> {
        let literals = self.parts().filter(|part| *part != ANY).count();
        (literals, self.steps.len(), !self.is_open(), self.file.as_ref().map(String::len))
    }

    /// Whether this pattern's root and steps agree with a name's, as far as both go.
    pub fn agrees_with(&self, name: &Name) -> bool {
        self.agrees_by(name, |_| false)
    }

    /// An index for which `may_be_any` holds agrees with each.
    fn agrees_by(&self, name: &Name, may_be_any: impl Fn(&str) -> bool) -> bool {
        let is_in_scope = match (&self.file, &name.file) {
            (None, _) => self.root == ANY || !name.is_hidden,
            (Some(wanted), Some(file)) => {
                wanted.is_empty() || std::path::Path::new(file).ends_with(wanted)
            }
            (Some(_), None) => false,
        };
        let agree = |pair: (&Step, &Step)| match pair {
            (Step::Index(wanted), Step::Index(index)) => {
                wanted == ANY || wanted == index || may_be_any(index)
            }
            (Step::Member(wanted), Step::Member(member)) => wanted == ANY || wanted == member,
            _ => false,
        };
        is_in_scope
            && (self.root == ANY || self.root == name.root)
            && self.steps.iter().zip(&name.steps).all(agree)
    }

    /// Whether this pattern names the number. `*` alone names only floats.
    pub fn matches(&self, name: &Name, is_float: bool) -> bool {
        self.is_as_long(name, is_float) && self.agrees_with(name)
    }

    /// The same, for some value of each index that is not a number.
    pub(super) fn may_match(&self, name: &Name, is_float: bool) -> bool {
        self.is_as_long(name, is_float) && self.agrees_by(name, |it| it.parse::<u64>().is_err())
    }

    fn is_as_long(&self, name: &Name, is_float: bool) -> bool {
        match self.steps.len() {
            0 if self.is_open() => is_float,
            count if self.is_open() => count <= name.steps.len(),
            count => count == name.steps.len(),
        }
    }
}

/// It shows `p[0].x` as it is. Only a type could tell whether that is `p->x`.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Index(index) => write!(f, "[{index}]"),
            Step::Member(member) => write!(f, ".{member}"),
        }
    }
}
