//! Works out which functions each `--assume` is about.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

use super::{Precondition, contents};
use crate::clang::{Clang, Edits, Node, PREFIX, Unit};
use crate::{Error, Options};

/// Numbers and members come first, so that the letters in them are passed over.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"\.?\d(?:[eEpP][+-]|[\w.])*|(?:\.|->)\s*\w+|'[^']*'|"(?:\\.|[^"])*"|(\w+)"#)
        .expect("it is valid")
});

/// The keywords that an expression may hold.
const KEYWORDS: [&str; 15] = [
    "char", "const", "double", "enum", "float", "int", "long", "short", "signed", "sizeof",
    "struct", "union", "unsigned", "void", "volatile",
];

/// The file that clang blames for the text that we put after an assumption.
const END: &str = "the end of --assume";

/// Each assumption with the file's macros expanded, since they may name parameters.
pub(super) fn expand(
    options: &Options,
    clang: &Clang,
    edits: &Edits,
) -> Result<Vec<String>, Error> {
    if let Some(expression) = options.assumptions.iter().find(|text| closes_too_many(text)) {
        return Err(not_whole(expression));
    }
    let mark = format!("{PREFIX}expansion");
    let mut edits = edits.clone();
    let text = contents(&clang.file, &mut edits)?;
    for expression in &options.assumptions {
        text.extend(format!("\n\n{mark} {expression}\n").bytes());
    }
    let output = clang.preprocess(&edits)?;
    let expansions: Vec<_> = output.split(&mark).skip(1).map(str::to_owned).collect();
    // An open comment or macro call swallows marks. Clang reports it when it parses the text.
    let is_whole = expansions.len() == options.assumptions.len();
    Ok(if is_whole { expansions } else { options.assumptions.clone() })
}

/// Such an expression would escape from the brackets that we put around it.
fn closes_too_many(expression: &str) -> bool {
    let close = |depth: usize, character| match character {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    };
    // This takes out the literals, which may hold brackets.
    NAME.replace_all(expression, "").chars().try_fold(0, close).is_none()
}

fn not_whole(expression: &str) -> Error {
    Error::Input(format!(
        "--assume '{expression}': this is not one whole C expression, such as 'x > 0'"
    ))
}

/// A directive to follow the assumption of this number, by which [`explain`] knows it.
pub(super) fn end_mark(number: usize) -> String {
    format!("#line {} \"{END}\"\n", number + 1)
}

/// Clang repeats an assumption's error for each function, and may quote our text around it.
pub(super) fn explain(options: &Options, error: Error) -> Error {
    let Error::Compile(said) = &error else { return error };
    let is_error = |line: &&str| line.contains(" error: ");
    let mut lines = said.lines().skip_while(|line| !is_error(line));
    let first = lines.next().unwrap_or_default();
    let ended = first.strip_prefix(END).and_then(|place| {
        let line: usize = place.split(':').nth(1)?.parse().ok()?;
        options.assumptions.get(line.checked_sub(1)?)
    });
    if let Some(expression) = ended {
        return not_whole(expression);
    }
    if !first.starts_with("--assume:") {
        return error;
    }
    let is_about_first =
        |line: &&str| !is_error(line) && !line.starts_with(END) && !line.ends_with(" generated.");
    let lines: Vec<_> = std::iter::once(first).chain(lines.take_while(is_about_first)).collect();
    Error::Compile(lines.join("\n"))
}

fn parameters(function: &Node) -> impl Iterator<Item = &Node> {
    function.children_of_kind("ParmVarDecl")
}

/// An assumption is about each function that has all the parameters that it mentions.
pub(super) fn bind(
    options: &Options,
    expansions: &[String],
    unit: &Unit,
    functions: &[&Node],
    warnings: &mut Vec<String>,
) -> Vec<Precondition> {
    let is_global =
        |name: &str| unit.root.children_of_kind("VarDecl").any(|global| global.name == name);
    let has =
        |function: &Node, name: &str| parameters(function).any(|parameter| parameter.name == name);
    let mut preconditions = Vec::new();
    for (number, expression) in options.assumptions.iter().enumerate() {
        let expansion = &expansions[number];
        let names: BTreeSet<_> =
            NAME.captures_iter(expansion).filter_map(|c| Some(c.get(1)?.as_str())).collect();
        let is_parameter =
            |name: &&&str| !is_global(name) && functions.iter().any(|other| has(other, name));
        let needed: Vec<_> = names.iter().filter(is_parameter).collect();
        // Among several files, it may be about the parameters of another.
        let is_known = |name: &&str| {
            let is_declared = |node: &Node| {
                node.name == *name || node.inner.iter().any(|part| part.name == *name)
            };
            name.starts_with('_')
                || KEYWORDS.contains(name)
                || unit
                    .root
                    .inner
                    .iter()
                    .any(|node| node.kind != "FunctionDecl" && is_declared(node))
                || functions.iter().any(|function| has(function, name))
                || expansion.contains(&format!("{name}("))
        };
        let is_elsewhere = options.files.len() > 1 && !names.iter().all(is_known);
        let (about, others): (Vec<&Node>, Vec<&Node>) = functions
            .iter()
            .partition(|function| !is_elsewhere && needed.iter().all(|name| has(function, name)));
        if !others.is_empty() {
            let others: Vec<_> = others.iter().map(|function| &*function.name).collect();
            warnings.push(format!("`{expression}` names parameters that these functions lack, and is not assumed of them: {}", others.join(", ")));
        }
        preconditions.extend(about.into_iter().map(|function| {
            Precondition {
                expression: expression.clone(),
                function: Some(function.name.clone()),
                parameters: parameters(function)
                    .enumerate()
                    .filter(|(_, parameter)| names.contains(&*parameter.name))
                    .map(|(at, parameter)| {
                        (at, format!("__typeof__({}) {}", parameter.ty.qual_type, parameter.name))
                    })
                    .collect(),
                given: Some(number),
            }
        }));
    }
    preconditions
}

/// `x = 0` for `x == 0` would otherwise make every function dead.
pub(super) fn reject_effects(unit: &Unit) -> Result<(), Error> {
    let ours = unit.root.inner.iter().filter(|node| node.name.starts_with(PREFIX));
    match ours.flat_map(Node::descendants).find(|node| node.assigns()) {
        Some(node) => Err(Error::Input(format!(
            "an --assume must not change anything, but one uses `{}`",
            node.opcode
        ))),
        None => Ok(()),
    }
}
