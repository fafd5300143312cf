//! Works out which functions each assumption is about.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_ir::Error;

use super::{Place, Precondition, Request, contents};
use crate::clang::{Clang, Edits, Unit};
use crate::tree::{Node, PREFIX};

/// Numbers and members come first, so that the letters in them are passed over.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"\.?\d(?:[eEpP][+-]|[\w.])*|(?:\.|->)\s*\w+|'[^']*'|"(?:\\.|[^"])*"|(\w+)"#)
        .expect("it is valid")
});

/// The keywords that an expression may hold.
const KEYWORDS: [&str; 16] = [
    "char", "const", "default", "double", "enum", "float", "int", "long", "short", "signed",
    "sizeof", "struct", "union", "unsigned", "void", "volatile",
];

/// The file that clang blames for the text that we put after an assumption.
const END: &str = "the end of --assume";

/// A C expression that the user says holds.
#[derive(Clone)]
pub struct Assumption {
    pub expression: String,
    /// As the report lists it.
    pub shown: String,
    /// The one function that it is about, if the user named one.
    pub function: Option<String>,
    /// Where `ulpine.toml` has it, unless it is from `--assume`.
    pub place: Option<Place>,
}

impl Assumption {
    pub fn from_flag(expression: &str) -> Assumption {
        let [expression, shown] = [(); 2].map(|()| expression.to_owned());
        Assumption { expression, shown, function: None, place: None }
    }

    pub fn complaint(&self, problem: &str) -> String {
        match &self.place {
            Some(place) => format!("{place}: '{}': {problem}", self.shown),
            None => format!("--assume '{}': {problem}", self.shown),
        }
    }

    /// Refuses one that could not be put in brackets.
    pub fn validate(&self) -> Result<(), Error> {
        if closes_too_many(&self.expression) { Err(self.not_whole()) } else { Ok(()) }
    }

    fn not_whole(&self) -> Error {
        Error::Input(self.complaint("this is not one whole C expression, such as 'x > 0'"))
    }
}

/// The expressions with the file's macros expanded, since they may name parameters.
fn expand(expressions: &[&str], clang: &Clang, edits: &Edits) -> Result<Vec<String>, Error> {
    if expressions.is_empty() {
        return Ok(Vec::new());
    }
    let mark = format!("{PREFIX}expansion");
    let mut edits = edits.clone();
    let text = contents(&clang.file, &mut edits)?;
    for expression in expressions {
        text.extend(format!("\n\n{mark} {expression}\n").bytes());
    }
    let output = clang.preprocess(&edits)?;
    let expansions: Vec<_> = output.split(&mark).skip(1).collect();
    // An open comment or macro call swallows marks. Clang reports it when it parses the text.
    let is_whole = expansions.len() == expressions.len();
    let texts = if is_whole { &expansions[..] } else { expressions };
    Ok(texts.iter().map(|text| (*text).to_owned()).collect())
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

/// A directive to come before a precondition, so that clang blames the place where it was given.
pub(super) fn start_mark(assumption: Option<&Assumption>) -> String {
    match assumption.and_then(|assumption| assumption.place.as_ref()) {
        Some(Place { file, line }) => {
            // Newer clangs take no numeric escapes here.
            let escaped = file.replace('\\', "\\\\").replace('"', "\\\"").replace('?', "\\?");
            let escaped = escaped.replace(char::is_control, " ");
            format!("#line {line} \"{escaped}\"\n")
        }
        None => "#line 1 \"--assume\"\n".to_owned(),
    }
}

/// A directive to follow the assumption of this number, by which [`explain`] knows it.
pub(super) fn end_mark(number: usize) -> String {
    format!("#line {} \"{END}\"\n", number + 1)
}

/// Clang repeats an assumption's error for each function, and may quote our text around it.
pub(super) fn explain(assumptions: &[Assumption], error: Error) -> Error {
    let Error::Compile(said) = &error else { return error };
    let is_error = |line: &&str| line.contains(" error: ");
    let mut lines = said.lines().skip_while(|line| !is_error(line));
    let first = lines.next().unwrap_or_default();
    let ended = first.strip_prefix(END).and_then(|place| {
        let line: usize = place.split(':').nth(1)?.parse().ok()?;
        assumptions.get(line.checked_sub(1)?)
    });
    if let Some(assumption) = ended {
        return assumption.not_whole();
    }
    let mut places = assumptions.iter().filter_map(|assumption| assumption.place.as_ref());
    if !first.starts_with("--assume:") && !places.any(|place| first.starts_with(&*place.file)) {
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

fn has(function: &Node, name: &str) -> bool {
    parameters(function).any(|parameter| parameter.name == name)
}

/// The names at file scope that an expression can use, but for those of functions.
fn visible(unit: &Unit) -> FxHashSet<&str> {
    let outside = unit.root.inner.iter().filter(|node| node.kind != "FunctionDecl");
    let named = outside.flat_map(Node::descendants).filter(|node| node.kind != "FieldDecl");
    named.map(|node| &*node.name).chain(KEYWORDS).collect()
}

/// An assumption is about each function that has all the parameters that it mentions.
pub(super) fn bind(
    request: &Request,
    clang: &Clang,
    edits: &Edits,
    unit: &Unit,
    functions: &[&Node],
) -> Result<Vec<Precondition>, Error> {
    let by_name: FxHashMap<_, _> = functions
        .iter()
        .map(|function| (&*function.name, std::slice::from_ref(function)))
        .collect();
    let mut candidates = Vec::new();
    for (number, assumption) in request.assumptions.iter().enumerate() {
        let named = assumption.function.as_ref();
        let about = named.map_or(Some(functions), |name| by_name.get(&**name).copied());
        candidates.extend(about.map(|about| (number, assumption, about)));
    }
    let expressions: Vec<_> = candidates.iter().map(|(_, one, _)| &*one.expression).collect();
    let globals: FxHashSet<_> = unit.root.children_of_kind("VarDecl").map(|g| &*g.name).collect();
    let (visible, mut preconditions) = (visible(unit), Vec::new());
    for (expansion, (number, assumption, functions)) in
        expand(&expressions, clang, edits)?.iter().zip(candidates)
    {
        let names: BTreeSet<_> =
            NAME.captures_iter(expansion).filter_map(|c| Some(c.get(1)?.as_str())).collect();
        let is_parameter = |name: &str| functions.iter().any(|function| has(function, name));
        let is_known = |name: &&str| {
            name.starts_with('_')
                || visible.contains(name)
                || is_parameter(name)
                || expansion.contains(&format!("{name}("))
        };
        // It may be about another file, of this run or of the project.
        if (request.is_shared || assumption.place.is_some()) && !names.iter().all(is_known) {
            continue;
        }
        let needed: Vec<_> =
            names.iter().filter(|name| !globals.contains(*name) && is_parameter(name)).collect();
        let precondition = |function: Option<&Node>| Precondition {
            expression: assumption.expression.clone(),
            function: function.map(|function| function.name.to_string()),
            parameters: (function.into_iter().flat_map(parameters).enumerate())
                .filter(|(_, parameter)| names.contains(&*parameter.name))
                .map(|(at, parameter)| {
                    (at, format!("__typeof__({}) {}", parameter.ty.qual_type, parameter.name))
                })
                .collect(),
            given: Some(number),
        };
        let is_general = needed.is_empty() && assumption.function.is_none();
        preconditions.extend(is_general.then(|| precondition(None)));
        let needs_own = |function: &&&Node| match is_general {
            true => names.iter().any(|name| has(function, name)),
            false => needed.iter().all(|name| has(function, name)),
        };
        preconditions.extend(functions.iter().filter(needs_own).map(|f| precondition(Some(f))));
    }
    Ok(preconditions)
}

/// `x = 0` for `x == 0` would otherwise make every function dead.
pub(super) fn reject_effects(
    unit: &Unit,
    preconditions: &[Precondition],
    assumptions: &[Assumption],
) -> Result<(), Error> {
    let by_name: FxHashMap<_, _> = (preconditions.iter().enumerate())
        .filter_map(|(number, one)| Some((Precondition::name(number), &assumptions[one.given?])))
        .collect();
    for function in &unit.root.inner {
        if let Some(assumption) = by_name.get(&*function.name)
            && let Some(node) = function.descendants().find(|node| node.assigns())
        {
            let problem = format!("it must not change anything, but uses `{}`", node.opcode);
            return Err(Error::Input(assumption.complaint(&problem)));
        }
    }
    Ok(())
}
