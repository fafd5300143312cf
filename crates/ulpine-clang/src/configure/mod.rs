//! Turns files and the options about them into a program and the functions to start from.

mod assume;
mod dialect;
mod directives;
mod guards;
mod headers;
mod linkage;
mod loaded;
mod names;
mod place;
mod stored;
mod unsure;

use std::collections::btree_map;
use std::fmt::Write;

pub use assume::Assumption;
pub use headers::Header;
pub use linkage::Linkage;
pub use loaded::Loaded;
pub use names::Names;
pub use place::Place;
use ulpine_ir::Error;

use crate::clang::{Clang, Edits, Unit};
use crate::compilation::Compilation;
use crate::lower::FAILURES;
use crate::param::PARAM_PREFIX;
use crate::tree::{Node, PREFIX};
use crate::{Build, Param};

/// What is asked of every file of a run.
pub struct Request<'a> {
    pub options: &'a Build,
    /// Tests are to be written.
    pub testing: bool,
    pub assumptions: &'a [Assumption],
    /// There is more than one file.
    pub is_shared: bool,
}

/// A file that is ready to link.
pub struct Parsed {
    pub compilation: Compilation,
    pub unit: Unit,
    /// The functions to start from.
    pub starts: Vec<String>,
    /// The functions of the user's headers that are left out, since nothing uses them.
    unused: Vec<String>,
    /// The functions that it declares or calls, if any are to be failures.
    declared: Vec<String>,
    preconditions: Vec<Precondition>,
    /// What its `#if`s make us assume.
    guards: Vec<String>,
    warnings: Vec<String>,
    names: Names,
}

/// A C expression that must hold. It is compiled as a function at the end of the file.
struct Precondition {
    expression: String,
    /// The function whose parameters it is about, or `None` for all.
    function: Option<String>,
    /// The position and declaration of each parameter that it mentions.
    parameters: Vec<(usize, String)>,
    /// Its place in [`Request::assumptions`], unless it comes from an `#if`.
    given: Option<usize>,
}

impl Precondition {
    /// Of the function that a file's precondition of this number is compiled as.
    fn name(number: usize) -> String {
        format!("{PREFIX}assume_{number}")
    }
}

impl Parsed {
    pub fn new(request: &Request, compilation: &Compilation) -> Result<Parsed, Error> {
        let Request { options, assumptions, .. } = *request;
        let clang = Clang::new(options, compilation)?;
        let mut edits = Edits::default();
        options.params.iter().for_each(|param| declare(param, &mut edits));
        let (mut preconditions, mut guards) = (Vec::new(), Vec::new());
        for guard in guards::resolve(&clang, &options.params, &mut edits)? {
            let expression = guard.expression;
            preconditions.push(Precondition {
                expression,
                function: None,
                parameters: Vec::new(),
                given: None,
            });
            guards.push(guard.description);
        }
        let plain = (!assumptions.is_empty()).then(|| clang.parse(&edits)).transpose()?;
        if let Some(unit) = &plain {
            let functions = selected(options, unit);
            preconditions.extend(assume::bind(request, &clang, &edits, unit, &functions)?);
        }
        append(&preconditions, assumptions, &clang.file, &mut edits)?;
        let mut unit = match plain.filter(|_| preconditions.is_empty()) {
            Some(unit) => unit,
            None => clang.parse(&edits).map_err(|error| assume::explain(assumptions, error))?,
        };
        assume::reject_effects(&unit, &preconditions, assumptions)?;
        let names = match request.testing {
            true => Names::new(&clang, &edits, &unit)?,
            _ => Names::default(),
        };
        let starts: Vec<_> =
            selected(options, &unit).iter().map(|node| node.name.to_string()).collect();
        dialect::judge_flags(&mut unit);
        unsure::judge_macros(&clang, &edits, &mut unit)?;
        let mut warnings = unit.compilation.warnings.clone();
        warnings.extend(clang.stand_in_warning(&unit));
        let compilation = unit.compilation.clone();
        let nodes = unit.root.descendants().take_while(|_| !options.fails.is_empty());
        let functions = nodes.map(|node| node.callee().unwrap_or(node));
        let functions = functions.filter(|node| node.kind == "FunctionDecl");
        let declared = functions.map(|node| node.name.to_string()).collect();
        let unused = unit.prune(&starts);
        Ok(Parsed {
            compilation,
            unit,
            starts,
            unused,
            declared,
            preconditions,
            guards,
            warnings,
            names,
        })
    }
}

/// The definitions of the functions to start from.
fn selected<'u>(options: &Build, unit: &'u Unit) -> Vec<&'u Node> {
    let is_selected = |node: &&Node| match options.functions.is_empty() {
        true => {
            let is_harness = FAILURES.contains(&&*node.name)
                || options.fails.iter().any(|name| node.name == &**name)
                || node.name.starts_with("__VERIFIER_");
            node.name_span().file == 0 && !is_harness && !node.name.starts_with(PREFIX)
        }
        false => options.functions.iter().any(|name| node.name == &**name),
    };
    unit.root.inner.iter().filter(|node| node.body().is_some()).filter(is_selected).collect()
}

/// Makes the macro name a constant whose value we then ignore. Clang accepts such a constant in a
/// static initialiser, and is told to refuse it where its value would shape a type.
fn declare(Param { name, c_type }: &Param, edits: &mut Edits) {
    // stdint.h has not been read yet, but clang has a macro for each of its types.
    let c_type = match c_type.strip_suffix("_t") {
        Some(stem) => format!("__{}_TYPE__", stem.to_uppercase()),
        None if c_type == "bool" => "_Bool".to_owned(),
        None => c_type.clone(),
    };
    let _ = writeln!(
        edits.prelude,
        "#line 1 \"--param {name}\"\nstatic const {c_type} {PARAM_PREFIX}{name} = 1;\n\
         #undef {name}\n#define {name} {PARAM_PREFIX}{name}"
    );
    edits.flags.push("-Werror=gnu-folding-constant".to_owned());
}

/// Adds the preconditions to the end of the file, where all its macros and types are known.
fn append(
    preconditions: &[Precondition],
    assumptions: &[Assumption],
    file: &str,
    edits: &mut Edits,
) -> Result<(), Error> {
    if preconditions.is_empty() {
        return Ok(());
    }
    let text = contents(file, edits)?;
    for (number, Precondition { expression, parameters, given, .. }) in
        preconditions.iter().enumerate()
    {
        let name = Precondition::name(number);
        let start = assume::start_mark(given.map(|number| &assumptions[number]));
        let end = given.map(assume::end_mark).unwrap_or_default();
        let parameters: Vec<_> = parameters.iter().map(|(_, declaration)| &**declaration).collect();
        let parameters =
            if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
        text.extend(
            format!(
                "\n\nstatic _Bool {name}({parameters}) {{ return (\n\
                 {start}{expression}\n{end}); }}\n"
            )
            .bytes(),
        );
    }
    Ok(())
}

/// The file as clang is to see it, for more edits.
fn contents<'e>(file: &str, edits: &'e mut Edits) -> Result<&'e mut Vec<u8>, Error> {
    Ok(match edits.files.entry(file.to_owned()) {
        btree_map::Entry::Occupied(edited) => edited.into_mut(),
        btree_map::Entry::Vacant(slot) => {
            slot.insert(std::fs::read(file).map_err(Error::io(file))?)
        }
    })
}
