//! What the `#if`s on a `--param` macro say about it.
//!
//! The preprocessor cannot work with an unknown, so we ask it two things on a marked copy of the
//! source: what each condition expands to, and which arms it takes for one sample value. A
//! condition that leads only to an `#error` becomes an assumption. One that selects code is fixed
//! to the sample's side, and that side's condition becomes an assumption too.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use ulpine_ir::Error;

use super::directives::{Conditionals, Line};
use crate::Param;
use crate::clang::{Clang, Edits};
use crate::param::PARAM_PREFIX;

/// How many samples to try in the search for one that no `#error` rejects.
const MAX_SAMPLES: usize = 200;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}

static DEFINED: LazyLock<Regex> =
    LazyLock::new(|| regex(r"\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))"));
static MARK: LazyLock<Regex> =
    LazyLock::new(|| regex(r"(?s)__ulpine_(if|arm|error) (\d+)(.*?)__ulpine_end"));
static TOKEN: LazyLock<Regex> = LazyLock::new(|| regex(r"'(?:\\.|[^'])*'|\d[\w.]*|\w+"));

pub(super) struct Guard {
    pub expression: String,
    pub description: String,
}

/// What the preprocessor did with one sample.
#[derive(Default)]
struct Seen {
    /// By arm, for those in code that is not skipped.
    expansions: BTreeMap<usize, String>,
    taken: BTreeSet<usize>,
    errors: usize,
}

struct Survey<'a> {
    clang: &'a Clang<'a>,
    params: &'a [Param],
    edits: &'a Edits,
    source: Conditionals,
}

/// The assumptions on the macros. `edits` then hides from clang the directives that they replace.
pub(super) fn resolve(
    clang: &Clang,
    params: &[Param],
    edits: &mut Edits,
) -> Result<Vec<Guard>, Error> {
    if params.is_empty() {
        return Ok(Vec::new());
    }
    let mut survey = Survey { clang, params, edits, source: Conditionals::default() };
    let seen = survey.best_sample()?;
    let mut source = survey.source;
    let mut guards = Vec::new();
    let mut overwritten = Vec::new();
    for (line, arm) in &source.errors {
        let tests: Vec<_> = source
            .guard_arms(*arm)
            .flat_map(|arm| tests_for(&source, source.arms[arm].group, Some(arm)))
            .collect();
        if let Some((expression, text)) = formula(&source, &seen, &tests) {
            let description =
                format!("the #error at {} is not reached: !({text})", place(&source, line));
            guards.push(Guard { expression: format!("!({expression})"), description });
            overwritten.push((line.clone(), ""));
        }
    }
    for (number, group) in source.groups.iter().enumerate() {
        let taken: Vec<_> =
            group.arms.iter().copied().filter(|arm| seen.taken.contains(arm)).collect();
        let tests = tests_for(&source, number, taken.first().copied());
        if let Some((expression, text)) =
            formula(&source, &seen, &tests).filter(|_| !group.only_guards)
        {
            let start = place(&source, &source.arms[group.arms[0]].line);
            let side = match taken[..] {
                [] => "none of its code".to_owned(),
                [arm] => format!("only the side at line {}", source.arms[arm].line.number),
                _ => {
                    return Err(Error::Input(format!(
                        "the #if at {start} tests a --param macro and is read more than once, with different results"
                    )));
                }
            };
            guards.push(Guard {
                expression,
                description: format!("of the #if at {start}, {side} is analysed, so {text}"),
            });
        }
        for &arm in group.arms.iter().filter(|arm| seen.depends(**arm)) {
            let keyword =
                if arm == group.arms[0] { ["#if 0", "#if 1"] } else { ["#elif 0", "#elif 1"] };
            overwritten
                .push((source.arms[arm].line.clone(), keyword[usize::from(taken.contains(&arm))]));
        }
    }
    // Lengths and line ends stay, so that every place in the edited file is right for the real one.
    for (line, replacement) in overwritten {
        let (name, text) = &mut source.files[line.file];
        let text = edits.files.entry(name.clone()).or_insert_with(|| std::mem::take(text));
        let mut replacement = replacement.bytes();
        for byte in &mut text[line.bytes] {
            *byte = replacement.next().unwrap_or(if matches!(byte, b'\n' | b'\r') {
                *byte
            } else {
                b' '
            });
        }
    }
    Ok(guards)
}

fn place(source: &Conditionals, line: &Line) -> String {
    format!("{}:{}", source.files[line.file].0, line.number)
}

/// The outcome that each condition of a group must have for this arm, or none, to be taken.
fn tests_for(source: &Conditionals, group: usize, taken: Option<usize>) -> Vec<(usize, bool)> {
    let arms =
        source.groups[group].arms.iter().filter(|arm| taken.is_none_or(|taken| **arm <= taken));
    arms.filter(|arm| source.arms[**arm].condition.is_some())
        .map(|arm| (*arm, Some(*arm) == taken))
        .collect()
}

/// The tests as C and as the user wrote them, if they were made and depend on a macro of ours.
fn formula(
    source: &Conditionals,
    seen: &Seen,
    tests: &[(usize, bool)],
) -> Option<(String, String)> {
    let (mut expression, mut text) = (Vec::new(), Vec::new());
    for &(arm, holds) in tests {
        let not = if holds { "" } else { "!" };
        expression.push(format!("{not}({})", as_c(seen.expansions.get(&arm)?)));
        if seen.depends(arm) {
            let written = source.arms[arm].condition.as_deref()?;
            let is_bracketed =
                written.starts_with('(') && written.find(')') == Some(written.len() - 1);
            let bare = if is_bracketed { &written[1..written.len() - 1] } else { written };
            let needs_brackets = !holds || (tests.len() > 1 && bare.contains(['|', '?']));
            text.push(if needs_brackets { format!("{not}({bare})") } else { bare.to_owned() });
        }
    }
    (!text.is_empty()).then(|| (expression.join(" && "), text.join(" && ")))
}

/// The preprocessor works in the widest integers, and takes any name that is left for 0.
fn as_c(expansion: &str) -> String {
    let widen = |token: &Captures| match &token[0] {
        word if word.starts_with(|c: char| c.is_ascii_digit() || c == '\'')
            || word.starts_with(PARAM_PREFIX) =>
        {
            format!(
                "({word} + {})",
                if word.ends_with(['u', 'U']) && !word.starts_with('_') { "0ULL" } else { "0LL" }
            )
        }
        _ => "0".to_owned(),
    };
    TOKEN.replace_all(expansion, widen).into_owned()
}

impl Seen {
    fn depends(&self, arm: usize) -> bool {
        self.expansions.get(&arm).is_some_and(|expansion| expansion.contains(PARAM_PREFIX))
    }

    /// The numbers in the conditions, and their neighbours.
    fn candidates(&self) -> Vec<i64> {
        let tests = self.expansions.values().filter(|expansion| expansion.contains(PARAM_PREFIX));
        let numbers = tests.flat_map(|test| TOKEN.find_iter(test)).filter_map(|token| {
            let digits = token.as_str().trim_end_matches(['u', 'U', 'l', 'L']);
            digits
                .strip_prefix("0x")
                .map_or(digits.parse().ok(), |hex| i64::from_str_radix(hex, 16).ok())
        });
        let near = numbers
            .chain([1])
            .flat_map(|n: i64| [n, n.saturating_add(1), n - 1])
            .flat_map(|n| [n, -n]);
        let mut candidates: Vec<_> = near.collect();
        candidates.sort_by_key(|n| (*n < 0, n.abs()));
        candidates.dedup();
        candidates
    }
}

impl Survey<'_> {
    /// The sample matters only if it selects code. Then it should be one that the guards allow.
    fn best_sample(&mut self) -> Result<Seen, Error> {
        let mut values = vec![1; self.params.len()];
        let mut best = self.sample(&values)?;
        let candidates = best.candidates();
        let changes =
            (0..values.len()).flat_map(|param| candidates.iter().map(move |value| (param, *value)));
        for (param, value) in changes.take(MAX_SAMPLES) {
            let selects =
                |arm: &usize| best.depends(*arm) && self.source.guard_arms(*arm).next().is_none();
            if best.errors == 0 || !best.expansions.keys().any(selects) {
                break;
            }
            let before = std::mem::replace(&mut values[param], value);
            match self.sample(&values)? {
                seen if seen.errors < best.errors => best = seen,
                _ => values[param] = before,
            }
        }
        Ok(best)
    }

    fn sample(&mut self, values: &[i64]) -> Result<Seen, Error> {
        loop {
            let mut read = self.clang.user_files();
            read.retain(|name| self.source.files.iter().all(|(known, _)| known != name));
            for name in read {
                let text = std::fs::read(&name).map_err(Error::io(&name))?;
                self.source.add_file(name, text);
            }
            let output = self.clang.preprocess(&self.marked(values))?;
            // A header that only this sample includes has not been marked yet.
            if self
                .clang
                .user_files()
                .iter()
                .all(|name| self.source.files.iter().any(|(known, _)| known == name))
            {
                return Ok(Seen::read(&output));
            }
        }
    }

    fn marked(&self, values: &[i64]) -> Edits {
        let (mut hide, mut show) = (String::new(), String::new());
        for (Param { name, .. }, value) in self.params.iter().zip(values) {
            let _ = writeln!(hide, "#undef {PARAM_PREFIX}{name}");
            let _ = writeln!(show, "#define {PARAM_PREFIX}{name} ({value})");
        }
        let source = &self.source;
        let mut changes: Vec<(usize, Range<usize>, String)> = Vec::new();
        for (number, arm) in source.arms.iter().enumerate() {
            // No macro changes inside a nest of guards, so all of it can be expanded before it.
            let outermost = source.guard_arms(number).last().unwrap_or(number);
            let start =
                source.arms[source.groups[source.arms[outermost].group].arms[0]].line.bytes.start;
            if let Some(condition) = &arm.condition {
                changes.push((
                    arm.line.file,
                    start..start,
                    format!("{hide}{}{show}", question(number, condition)),
                ));
            }
            let end = arm.line.bytes.end;
            changes.push((
                arm.line.file,
                end..end,
                format!("\n__ulpine_arm {number} __ulpine_end"),
            ));
        }
        let errors = source.errors.iter().map(|(line, _)| line);
        changes.extend(errors.map(|line| {
            (line.file, line.bytes.clone(), "__ulpine_error 0 __ulpine_end".to_owned())
        }));
        changes.sort_by_key(|(_, bytes, _)| std::cmp::Reverse(bytes.start));
        let mut edits = self.edits.clone();
        edits.prelude += &show;
        for (file, bytes, replacement) in changes {
            let (name, text) = &source.files[file];
            edits
                .files
                .entry(name.clone())
                .or_insert_with(|| text.clone())
                .splice(bytes, replacement.bytes());
        }
        edits
    }
}

/// Text that expands to a condition. `defined` works only in a directive, so it gets its own.
fn question(arm: usize, condition: &str) -> String {
    let mut text = String::new();
    let condition = DEFINED.replace_all(condition, |found: &Captures| {
        let name = found.get(1).or(found.get(2)).map_or("", |name| name.as_str());
        let flag = format!("__ulpine_defined_{name}");
        let _ = writeln!(text, "#undef {flag}\n#ifdef {name}\n#define {flag} 1\n#endif");
        flag
    });
    format!("{text}__ulpine_if {arm} {condition} __ulpine_end\n")
}

impl Seen {
    fn read(output: &str) -> Seen {
        let mut seen = Seen::default();
        for mark in MARK.captures_iter(output) {
            let arm = mark[2].parse().unwrap_or_default();
            match &mark[1] {
                "if" => {
                    seen.expansions.entry(arm).or_insert_with(|| mark[3].trim().to_owned());
                }
                "arm" => drop(seen.taken.insert(arm)),
                _ => seen.errors += 1,
            }
        }
        seen
    }
}
