//! From witnesses to a C file of tests.

mod build;
mod case;
mod destination;
mod harness;
mod headers;
mod libm;
mod literal;
mod namespace;
mod select;
mod sequence;
mod stub;
mod writer;

use std::collections::{BTreeMap, BTreeSet};

use case::Case;
pub(crate) use destination::{Destination, TESTS};
use headers::Repeats;
use namespace::Namespace;
use rustc_hash::FxHashMap;
pub(crate) use select::Selection;
use serde::{Deserialize, Serialize};
use ulpine_analysis::analysis::Analysis;
use ulpine_analysis::machine::Root;
use ulpine_analysis::progress::Progress;
use ulpine_ir::Global;

use crate::project::Loaded;
use crate::project::Project;
use crate::{Error, Options};

/// `tests.c`, but for the tests themselves.
pub(crate) struct Suite<'a> {
    loaded: &'a Loaded,
    destination: Destination,
    namespace: Namespace<'a>,
    /// For each unit, the directives that read it.
    includes: Vec<String>,
    warnings: Vec<String>,
}

/// What a report says of the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tests {
    pub file: String,
    pub count: usize,
}

/// A test, the unit of the function that it calls, and the declarations that it needs.
pub(crate) struct Placed(Case, u32, Vec<String>);

/// The tests of one source file, and what they need in order to link.
#[derive(Default)]
struct File {
    cases: Vec<Case>,
    /// Declarations by which its tests reach the other files' variables.
    outer: BTreeSet<String>,
    /// The new name of each definition that would clash.
    renamed: BTreeMap<String, String>,
    macros: BTreeSet<String>,
    /// The macros that must not reach the next file.
    leaking_macros: BTreeSet<String>,
    /// The functions and variables that it gives to the others.
    defined: BTreeSet<String>,
    /// The variables that it uses and leaves to another file.
    external: Vec<String>,
    /// The functions likewise, and the variables that we cannot define.
    missing: Vec<String>,
    /// For each variable that only a function declares, a declaration that the tests can see.
    local_externs: BTreeMap<String, String>,
    inline_only: Vec<String>,
    /// The declarations of the harness's built-ins that the sources leave out.
    prototypes: BTreeSet<String>,
    /// The definition of each function with no body that we stand in for.
    stubs: BTreeMap<String, String>,
}

/// gcc and clang never read a header again once it has been imported.
const IMPORT: &str = "#pragma GCC diagnostic ignored \"-Wdeprecated\"\n#import";

impl<'a> Suite<'a> {
    /// `None` if no file could be read.
    pub(crate) fn new(
        project: &'a Project,
        destination: Destination,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let loaded = match &project.programs[..] {
            [] => return Ok(None),
            [loaded] => loaded,
            _ => {
                let problem =
                    "the files are for several targets; write the tests of each on its own";
                return Err(Error::Input(problem.to_owned()));
            }
        };
        let repeats = Repeats::new(loaded);
        let mut includes = Vec::new();
        for (file, once) in loaded.compilations.iter().zip(&repeats.once) {
            let [mut text, after] = build::macros(file, options);
            text += &format!("#include {}\n{after}", destination.name(&file.path)?);
            for header in once {
                text += &format!("{IMPORT} {} /* It has no guard. */\n", destination.name(header)?);
            }
            includes.push(text);
        }
        let (namespace, mut warnings) = (Namespace::new(loaded, &repeats), repeats.warnings);
        let flags = build::flags(&loaded.compilations);
        if let (false, Ok(flags)) = (flags.is_empty(), shlex::try_join(flags.iter().map(|f| &**f)))
        {
            warnings.push(format!("build the tests with the database's flags: {flags}"));
        }
        Ok(Some(Suite { loaded, destination, namespace, includes, warnings }))
    }

    pub(crate) fn select(&self, analysis: &mut Analysis) -> Selection {
        Selection::new(analysis, &self.namespace)
    }

    pub(crate) fn cases(&self, analysis: &Analysis, selection: &Selection) -> Vec<Placed> {
        let place = |test: &select::Test| {
            let entry = &analysis.searches[test.search].entry;
            let unit = entry.function().unit;
            let inputs = test.run.inputs.iter().map(|input| &input.part);
            let parts = inputs.chain(test.run.outputs.iter().map(|output| &output.part));
            let outer = parts.filter_map(|part| match part.root {
                Root::Global(id) => self.namespace.pointer_to(unit, id),
                _ => None,
            });
            Placed(Case::new(entry, test, &self.namespace), unit, outer.collect())
        };
        selection.tests.iter().map(place).collect()
    }

    /// Writes the file, and gives the warnings about it too.
    pub(crate) fn write(
        self,
        options: &Options,
        tests: Vec<Placed>,
        progress: &Progress,
    ) -> Result<(Tests, Vec<String>), Error> {
        let (mut files, count) = (self.files(), tests.len());
        for Placed(case, unit, outer) in tests {
            files[unit as usize].cases.push(case);
            files[unit as usize].outer.extend(outer);
        }
        let called = files.iter().flat_map(|file| &file.cases).flat_map(|case| &case.libm);
        let wrappers = libm::wrappers(self.loaded, called.copied().collect());
        let (text, mut warnings) =
            harness::write(&files, &self.includes, wrappers.as_deref().unwrap_or_default());
        warnings.extend(wrappers.err());
        let path = self.destination.write(&text)?;
        let cases = files.iter().flat_map(|file| &file.cases);
        let configurations: BTreeSet<_> = cases.map(|case| &case.params).collect();
        let compile = |number| build::compile(options, &self.loaded.compilations, &path, number);
        let numbers = (1..=configurations.len().max(1)).filter(|_| !progress.is_stopped());
        numbers.map(compile).filter(|_| !progress.is_stopped()).collect::<Result<(), _>>()?;
        Ok((Tests { file: path.display().to_string(), count }, [self.warnings, warnings].concat()))
    }

    fn files(&self) -> Vec<File> {
        let program = &self.loaded.program;
        let is_open = |g: &&Global| g.initialiser.is_none() && program.types.size(&g.ty).is_some();
        let undefined: FxHashMap<_, _> =
            program.globals.iter().filter(is_open).map(|g| (&g.name, g)).collect();
        let file = |(unit, leaking_macros)| {
            let (names, renamed) =
                (self.namespace.names(unit), &self.namespace.renamed[unit as usize]);
            let hidden =
                names.imported.difference(&names.declared).filter_map(|g| undefined.get(g));
            let local_externs: BTreeMap<_, _> =
                hidden.filter_map(|g| Some((g.name.clone(), extern_declaration(g)?))).collect();
            let can_define = |name: &String| {
                local_externs.contains_key(name)
                    || (names.declared.contains(name) && undefined.contains_key(name))
            };
            let (external, missing) = names.imported.iter().cloned().partition(can_define);
            let exported = names.exported.iter().filter(|name| !renamed.contains_key(*name));
            File {
                macros: names.macros.keys().cloned().collect(),
                leaking_macros,
                defined: exported.cloned().collect(),
                external,
                missing,
                renamed: renamed.clone(),
                local_externs,
                ..File::default()
            }
        };
        let mut files: Vec<_> = (0..).zip(self.namespace.leaking_macros()).map(file).collect();
        for function in program.functions.iter().filter(|function| function.inline_only) {
            let File { renamed, inline_only, .. } = &mut files[function.unit as usize];
            inline_only.push(renamed.get(&function.name).unwrap_or(&function.name).clone());
        }
        for (name, stub) in &program.environment.stubs {
            let definition = stub::definition(program, name, stub);
            files[stub.unit as usize].stubs.insert(name.clone(), definition);
        }
        files[0].prototypes.clone_from(&program.environment.prototypes);
        files[0].missing.extend(program.missing.iter().cloned());
        files
    }
}

/// `None` for a constant, which no test names.
fn extern_declaration(Global { name, ty, .. }: &Global) -> Option<String> {
    let qualifier = if ty.volatile || ty.innermost().volatile { "volatile " } else { "" };
    let declared = literal::declaration(ty, &format!("{qualifier}{name}"));
    (!ty.is_constant()).then(|| format!("\nextern {declared};\n"))
}
