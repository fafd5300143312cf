//! What every report rests on.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use ulpine_analysis::machine::WINDOW;
use ulpine_ir::Premise;

use super::{Command, Report};
use crate::project::Project;
use crate::{Options, Param, Subnormals};

fn sentence(premise: &Premise, options: &Options) -> String {
    let fixed = match premise {
        Premise::Libm => {
            return format!(
                "but for its known faults, libm is within {} ULPs, keeps to each function's range and sign, and has Annex F's special cases",
                options.libm_ulps
            );
        }
        Premise::Rounding => {
            "each function that is analysed starts in that rounding mode, which only the analysed code changes; unless its command says otherwise, the compiler honours the change (-O0 -frounding-math)"
        }
        Premise::Stubs => {
            "a function with no body may give any result; on a witness it writes nothing"
        }
        Premise::Volatile => "each read of a volatile object may give any value",
        Premise::Devices => {
            "an integer that is cast to a pointer to volatile is the address of a device, not 0 or that of a variable; a device writes only to volatile objects"
        }
        Premise::Heap => {
            "an allocation may fail, but does not on a witness; code that is not analysed frees nothing"
        }
        Premise::WideBitFields => {
            "a bit-field wider than `int` is computed in its declared type, as clang does"
        }
    };
    fixed.to_owned()
}

impl Report {
    /// A report with no goals yet.
    pub(crate) fn new(command: Command, options: &Options, project: &Project) -> Report {
        let programs = &project.programs;
        let mut assumptions: IndexSet<_> =
            project.triples.iter().map(|triple| format!("target {triple}")).collect();
        assumptions.extend([
            "round to nearest even".to_owned(),
            "no aliasing between pointer parameters".to_owned(),
            format!(
                "a pointer input is null, or points to an array of its own that is long enough (up to {} elements)",
                WINDOW.0
            ),
            "where the order of operands is open, a witness has clang's for a stub's results and for which of two faults comes first".to_owned(),
            "a function with no body returns, unless it is declared not to".to_owned(),
            "on a witness, values that are not modelled cause no undefined behaviour".to_owned(),
        ]);
        let premises = programs.iter().flat_map(|loaded| &loaded.program.environment.premises);
        assumptions
            .extend(BTreeSet::from_iter(premises).into_iter().map(|it| sentence(it, options)));
        assumptions
            .extend(programs.iter().flat_map(|it| it.program.environment.assumptions.clone()));
        let files = || programs.iter().flat_map(|program| &program.compilations);
        assumptions.extend(files().flat_map(|file| file.assumptions.clone()));
        assumptions.extend(options.ignore.iter().map(|name| format!("`{name}` changes nothing")));
        for (flag, effect) in [
            ("wrapv", "signed arithmetic wraps"),
            ("short-enums", "an enumeration has the smallest type that holds its values"),
        ] {
            match files().filter(|file| file.has_feature(flag)).count() {
                0 => false,
                all if all == files().count() => assumptions.insert(effect.to_owned()),
                _ => assumptions.insert(format!("{effect}, in the files built with -f{flag}")),
            };
        }
        assumptions.extend(
            options
                .params
                .iter()
                .map(|Param { name, c_type }| format!("{name} is any finite {c_type}")),
        );
        assumptions.extend(project.assumptions.iter().cloned());
        assumptions.extend(programs.iter().flat_map(|program| program.guards.iter().cloned()));
        assumptions.extend(options.subnormals.map(|subnormals| match subnormals {
            Subnormals::Keep => "subnormals are kept".to_owned(),
            Subnormals::Flush => {
                "the FPU flushes subnormal operands and results to zero".to_owned()
            }
            _ => "the FPU keeps all subnormals or flushes all".to_owned(),
        }));
        let mut warnings = IndexSet::new();
        for Param { name, .. } in &options.params {
            if !programs.iter().any(|program| program.uses_param(name)) {
                warnings.insert(format!("no code that is analysed uses the value of --param {name}; does the source define it itself?"));
            }
        }
        warnings.extend(project.warnings.iter().cloned());
        warnings.extend(programs.iter().flat_map(|program| program.warnings.iter().cloned()));
        Report {
            schema: 1,
            command,
            files: project.files.clone(),
            assumptions: assumptions.into_iter().collect(),
            warnings: warnings.into_iter().collect(),
            goals: Vec::new(),
            tests: None,
            failures: project.failures.clone(),
            interrupted: false,
            timed_out: false,
            unread: Vec::new(),
            shard: None,
            show_all: options.show_all,
        }
    }
}
