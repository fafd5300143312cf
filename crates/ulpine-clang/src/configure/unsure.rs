//! Macros whose value in the build's compiler is not known.
//!
//! Where the user's files name one, they are preprocessed again with each other value that it may
//! have. If the code that is left is the same, the macro does not matter.

mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use table::Values;
use ulpine_ir::Error;

use super::contents;
use crate::clang::{Clang, Edits, Unit};
use crate::compilation::Family;
use crate::tree::PREFIX;
use crate::words::is_among;

/// Code that differs only in these does the same. They are written with no white space.
const IDLE: [&str; 12] = [
    "__attribute__((fallthrough))",
    "__attribute__((__fallthrough__))",
    "[[fallthrough]]",
    "__attribute__((unused))",
    "__attribute__((__unused__))",
    "__attribute__((nonstring))",
    "__attribute__((noinline))",
    "__attribute__((warn_unused_result))",
    "__extension__",
    "do{}while(0)",
    "((void)0)",
    "(void)0",
];

/// A name in one of the user's files.
struct Mention<'f> {
    file: &'f str,
    offset: usize,
    /// It is only asked whether it is defined.
    is_tested: bool,
}

struct Survey<'a> {
    clang: &'a Clang<'a>,
    edits: &'a Edits,
    /// By the macro's name, or for a query by its text, as `__has_builtin(__builtin_assume)`.
    mentions: BTreeMap<String, Vec<Mention<'a>>>,
    /// The code as it is analysed.
    code: Option<String>,
}

/// Notes a doubt for each that matters.
pub(super) fn judge_macros(clang: &Clang, edits: &Edits, unit: &mut Unit) -> Result<(), Error> {
    let files = unit.user_files.clone();
    let mut survey = Survey { clang, edits, mentions: BTreeMap::new(), code: None };
    files.iter().for_each(|file| survey.scan(file, unit));
    let file = &mut unit.compilation;
    if file.compiler.dialect == Family::Unnamed {
        return survey.compare_with_gcc(unit);
    }
    for name in survey.mentions.keys().cloned().collect::<Vec<_>>() {
        if file.compiler.dialect == Family::Gcc && is_among(&name, table::QUERIES) {
            file.assumptions
                .push(format!("within a macro, gcc's `{name}` answers as clang's does"));
        }
        let mut matters = false;
        for value in table::others(file, &name) {
            matters = matters || survey.matters(&vec![(name.clone(), value)])?;
        }
        if matters {
            let asked = name.trim_end_matches(')').rsplit('(').next().unwrap_or(&name);
            file.doubt(asked, format!("the value of `{name}` in `{}`", file.compiler.name));
        }
    }
    Ok(())
}

impl<'a> Survey<'a> {
    fn scan(&mut self, file: &'a str, unit: &Unit) {
        let edited = self.edits.files.get(file).cloned();
        let text = edited.or_else(|| std::fs::read(file).ok()).unwrap_or_default();
        let unused = std::cell::LazyCell::new(|| unused_functions(unit, file));
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let (mut offset, mut last) = (0, &text[..0]);
        for word in text.split(|byte| !is_letter(byte)) {
            let name = str::from_utf8(word).ok().filter(|name| name.starts_with("__"));
            let (before, after) = (&text[..offset], &text[offset + word.len()..]);
            if let Some(name) = name.and_then(|name| table::subject(name, before, after))
                && !unused.iter().any(|range| range.contains(&offset))
            {
                let is_tested = matches!(last, b"defined" | b"ifdef" | b"ifndef");
                self.mentions.entry(name).or_default().push(Mention { file, offset, is_tested });
            }
            offset += word.len() + 1;
            last = if word.is_empty() { last } else { word };
        }
    }

    /// With no compiler named, either may build the file. Headers choose their spellings by the
    /// compiler all the time, so for them it is only said that clang's are taken.
    fn compare_with_gcc(mut self, unit: &mut Unit) -> Result<(), Error> {
        let (values, own) = (table::as_in_gcc(), &self.clang.file);
        self.mentions.retain(|name, _| values.iter().any(|(it, _)| it == name));
        let mut others =
            self.mentions.iter().flat_map(|(name, all)| all.iter().map(move |it| (name, it)));
        if others.any(|(name, it)| it.file != own && !(it.is_tested && name == "__GNUC__")) {
            let sentence = "headers that ask which compiler reads them are built by clang";
            unit.compilation.assumptions.push(sentence.to_owned());
        }
        self.mentions.values_mut().for_each(|all| all.retain(|it| it.file == own));
        self.mentions.retain(|_, all| !all.is_empty());
        if self.matters(&values)? {
            let names: BTreeSet<_> = self.mentions.keys().collect();
            let name = names.iter().find(|name| **name == "__clang__").or(names.first());
            let name = name.map_or("", |name| name);
            let noun = format!("the value of `{name}` where no command names the compiler");
            unit.compilation.doubt(name, noun);
        }
        Ok(())
    }

    /// Whether the code changes if the user's files, and no others, see these values.
    fn matters(&mut self, values: &Values) -> Result<bool, Error> {
        let (mut edits, mut insertions) = (self.edits.clone(), Vec::new());
        for (name, value) in values {
            let mentions = self.mentions.get(name).map_or(&[][..], Vec::as_slice);
            let stays_defined = value.is_some() && name.starts_with("__GNUC");
            let text = if name.contains('(') { "!" } else { PREFIX };
            let changed = mentions.iter().filter(|it| !(it.is_tested && stays_defined));
            insertions.extend(changed.map(|it| (it.file, it.offset, text)));
            edits.flags.extend(value.as_ref().map(|value| format!("-D{PREFIX}{name}={value}")));
        }
        if insertions.is_empty() {
            return Ok(false);
        }
        insertions.sort_unstable();
        for (file, offset, text) in insertions.into_iter().rev() {
            contents(file, &mut edits)?.splice(offset..offset, text.bytes());
        }
        if self.code.is_none() {
            self.code = Some(essence(&self.clang.preprocess(self.edits)?));
        }
        Ok(Some(essence(&self.clang.preprocess(&edits)?)) != self.code)
    }
}

/// The bytes of a header's functions that the file does not use.
fn unused_functions(unit: &Unit, file: &str) -> Vec<Range<usize>> {
    let unused = unit.root.inner.iter().filter(|node| node.body().is_some() && !node.is_used);
    let spans =
        unused.filter(|node| node.storage_class == "static").map(|it| it.span(&unit.sources));
    let own = spans.filter(|span| span.file != 0 && unit.sources.name(span.file) == file);
    own.map(|span| span.start as usize..span.end as usize).collect()
}

fn essence(code: &str) -> String {
    let is_idle =
        |line: &str| line.trim_start().starts_with("#pragma") && line.contains(" diagnostic ");
    let words = code.lines().filter(|line| !is_idle(line)).flat_map(str::split_whitespace);
    let code = words.collect::<String>().replace(&format!("{PREFIX}__"), "__");
    IDLE.iter().fold(code, |code, idle| code.replace(idle, ""))
}
