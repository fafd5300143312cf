//! Turns a file and the options about it into a program and the functions to start from.

mod assume;
mod directives;
mod guards;
mod names;

use std::collections::btree_map;
use std::fmt::Write;
use std::path::Path;

pub(crate) use names::{Linkage, Names};

use crate::clang::{Clang, Edits, Node, PREFIX, Unit};
use crate::ir::{Effects, FunctionId, Program, Role};
use crate::lower::{FAILURES, Wanted, lower};
use crate::machine::Entry;
use crate::report::Command;
use crate::{Error, Options, Param};

/// A `--param` macro expands to this and its name.
pub(crate) const PARAM_PREFIX: &str = "__ulpine_param_";

/// A file that is ready to analyse.
pub(crate) struct Loaded {
    pub program: Program,
    pub entries: Vec<FunctionId>,
    preconditions: Vec<Precondition>,
    /// What the verdicts on this file rest on.
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    /// The lines of the path that hold no statement.
    pub empty_lines: Vec<u32>,
    /// Empty unless tests are to be written.
    pub names: Names,
}

/// A C expression that must hold. It is compiled as a function at the end of the file.
struct Precondition {
    expression: String,
    /// The function that it is about, or `None` for all.
    function: Option<String>,
    /// The position and declaration of each parameter that it mentions.
    parameters: Vec<(usize, String)>,
    /// Its place in [`Options::assumptions`], unless it comes from an `#if`.
    given: Option<usize>,
}

impl Loaded {
    pub(crate) fn new(
        options: &Options,
        path: &Path,
        wanted: &Wanted,
        command: Command,
    ) -> Result<Loaded, Error> {
        let clang = Clang::new(options, path)?;
        let mut edits = Edits::default();
        options.params.iter().for_each(|param| declare(param, &mut edits));
        let (mut preconditions, mut assumptions, mut warnings) =
            (Vec::new(), Vec::new(), Vec::new());
        for guard in guards::resolve(&clang, &options.params, &mut edits)? {
            let expression = guard.expression;
            preconditions.push(Precondition {
                expression,
                function: None,
                parameters: Vec::new(),
                given: None,
            });
            assumptions.push(guard.description);
        }
        if !options.assumptions.is_empty() {
            let unit = clang.parse(&edits)?;
            preconditions.extend(assume::bind(
                options,
                &assume::expand(options, &clang, &edits)?,
                &unit,
                &selected(options, &unit),
                &mut warnings,
            ));
        }
        append(&preconditions, &clang.file, &mut edits)?;
        let unit = clang.parse(&edits).map_err(|error| assume::explain(options, error))?;
        assume::reject_effects(&unit)?;
        let names = match command {
            Command::Tests => Names::new(&clang, &edits, &unit)?,
            _ => Names::default(),
        };
        let starts: Vec<_> =
            selected(options, &unit).iter().map(|node| node.name.clone()).collect();
        let (program, empty_lines) = lower(unit, wanted);
        let entries = starts.iter().filter_map(|name| program.function_named(name)).collect();
        for global in program.globals.iter().filter(|global| global.role == Role::Param) {
            if global.ty.shape().is_none() || global.ty.pointee().is_some() {
                return Err(Error::Input(format!(
                    "--param {}: the type must be arithmetic",
                    global.name
                )));
            }
        }
        Ok(Loaded { program, entries, preconditions, assumptions, warnings, empty_lines, names })
    }

    pub(crate) fn entry(&self, function: FunctionId) -> Entry<'_> {
        let compiled = self.preconditions_of(function).filter_map(|(number, precondition)| {
            let positions = precondition.parameters.iter().map(|(position, _)| *position).collect();
            Some((self.program.function_named(&format!("{PREFIX}assume_{number}"))?, positions))
        });
        Entry::new(&self.program, function, compiled.collect())
    }

    pub(crate) fn uses_param(&self, name: &str) -> bool {
        let used = Effects::of_calls(&self.program, self.entries.iter().copied()).globals;
        used.iter()
            .map(|id| &self.program.globals[id.0])
            .any(|g| g.role == Role::Param && g.name == name)
    }

    /// The places in [`Options::assumptions`] of those that apply to a function.
    pub(crate) fn given_assumptions(&self, function: FunctionId) -> impl Iterator<Item = usize> {
        self.preconditions_of(function).filter_map(|(_, precondition)| precondition.given)
    }

    fn preconditions_of(
        &self,
        function: FunctionId,
    ) -> impl Iterator<Item = (usize, &Precondition)> {
        let name = &self.program.functions[function.0].name;
        let all = self.preconditions.iter().enumerate();
        all.filter(move |(_, one)| one.function.as_ref().is_none_or(|about| about == name))
    }
}

/// The definitions of the functions to start from.
fn selected<'u>(options: &Options, unit: &'u Unit) -> Vec<&'u Node> {
    let is_selected = |node: &&Node| match options.functions.is_empty() {
        true => {
            let is_harness =
                FAILURES.contains(&&*node.name) || node.name.starts_with("__VERIFIER_");
            node.name_span().file == 0 && !is_harness && !node.name.starts_with(PREFIX)
        }
        false => options.functions.contains(&node.name),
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
fn append(preconditions: &[Precondition], file: &str, edits: &mut Edits) -> Result<(), Error> {
    if preconditions.is_empty() {
        return Ok(());
    }
    let text = contents(file, edits)?;
    for (number, Precondition { expression, parameters, given, .. }) in
        preconditions.iter().enumerate()
    {
        let end = given.map(assume::end_mark).unwrap_or_default();
        let parameters: Vec<_> = parameters.iter().map(|(_, declaration)| &**declaration).collect();
        let parameters =
            if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
        text.extend(
            format!(
                "\n\nstatic _Bool {PREFIX}assume_{number}({parameters}) {{ return (\n\
                 #line 1 \"--assume\"\n{expression}\n{end}); }}\n"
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
