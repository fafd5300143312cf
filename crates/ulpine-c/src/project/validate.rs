//! Checks the options against the sources. One that fits nothing is most likely a mistake.

use std::collections::BTreeSet;

use ulpine_clang::configure::{Assumption, Parsed};

use super::Project;
use super::near::near_names;
use crate::{Error, Options};

/// A path's lines are those of the file that defines its function, which lowering takes to be first.
pub(super) fn put_path_first(files: &mut [Parsed]) -> Result<(), Error> {
    let definers: Vec<_> = (0..files.len()).filter(|at| !files[*at].starts.is_empty()).collect();
    if let [first, second, ..] = definers[..] {
        let name = &files[first].starts[0];
        let [first, second] = [first, second].map(|at| files[at].compilation.path.display());
        return Err(Error::Input(format!(
            "`{name}` is defined in both {first} and {second}; leave one of them out"
        )));
    }
    definers.iter().for_each(|at| files[..=*at].rotate_right(1));
    Ok(())
}

pub(super) fn functions(project: &Project, options: &Options) -> Result<(), Error> {
    let programs = || project.programs.iter();
    if let Some((loaded, line)) = programs().find_map(|loaded| {
        Some((
            loaded,
            loaded.program.empty_lines.first().filter(|_| !loaded.program.entries.is_empty())?,
        ))
    }) {
        let name = loaded.program.sources.name(0);
        return Err(Error::Input(format!(
            "{name}:{line}: no statement or condition begins on this line"
        )));
    }
    let functions = programs().flat_map(|loaded| &loaded.program.functions);
    let unused = programs().flat_map(|loaded| &loaded.unused);
    let names = functions.map(|f| &f.name).chain(unused).map(String::as_str);
    options.settings.refuse_unknown_functions(&names.collect())?;
    // What is missing may be in a file that failed.
    if !project.failures.is_empty() {
        return Ok(());
    }
    let found: BTreeSet<_> = programs()
        .flat_map(|loaded| {
            loaded.program.entries.iter().map(|id| &loaded.program.functions[id.0].name)
        })
        .collect();
    if let Some(name) = options.functions.iter().find(|name| !found.contains(name)) {
        let own = programs().map(|loaded| &loaded.program).flat_map(|program| {
            let all = program.functions.iter().filter(|f| f.span.file == f.unit);
            all.filter(|f| !f.name.is_empty() && !f.name.starts_with("__"))
        });
        let own: Vec<_> = own.map(|function| &*function.name).take(20).collect();
        let hint = if own.is_empty() {
            String::new()
        } else {
            format!("; try one of: {}", own.join(", "))
        };
        return Err(Error::Input(format!("no function named `{name}` is defined{hint}")));
    }
    if found.is_empty() && programs().any(|loaded| !loaded.program.private.is_empty()) {
        let problem = "--public: each function in the files given is static";
        return Err(Error::Input(problem.to_owned()));
    }
    if found.is_empty() {
        return Err(Error::Input("no function is defined in the files given".to_owned()));
    }
    Ok(())
}

/// Lists the functions whose call fails, and says where there is none of such a name.
pub(super) fn fails(project: &mut Project, options: &Options) -> Result<(), Error> {
    let declared = || project.programs.iter().flat_map(|loaded| &loaded.declared);
    for name in &options.fails {
        if declared().any(|known| known == name) {
            let assumption =
                format!("a call of `{name}` is a failed assertion, and does not return");
            project.assumptions.push(assumption);
            continue;
        }
        let complaint = format!(
            "--fails {name}: no function of that name is declared; for a macro, name the function that it calls{}",
            near_names(name, declared().cloned())
        );
        // It may be in a file that failed, or in another of the project's files.
        if project.failures.is_empty() && !options.settings.fails_elsewhere(name) {
            return Err(Error::Input(complaint));
        }
        project.warnings.push(complaint);
    }
    Ok(())
}

/// Lists the assumptions that apply to some entry, and says where one does not.
pub(super) fn assumptions(project: &mut Project, assumptions: &[Assumption]) -> Result<(), Error> {
    let mut entries: Vec<(&str, BTreeSet<usize>)> = Vec::new();
    for loaded in project.programs.iter().filter(|_| !assumptions.is_empty()) {
        entries.extend(loaded.program.entries.iter().map(|id| {
            (&*loaded.program.functions[id.0].name, loaded.program.given_assumptions(*id).collect())
        }));
    }
    let names: BTreeSet<_> = entries.iter().map(|(name, _)| *name).collect();
    let used: BTreeSet<_> = entries.iter().flat_map(|(_, given)| given).collect();
    for (number, assumption) in assumptions.iter().enumerate() {
        let is_used = used.contains(&number);
        project.assumptions.extend(is_used.then(|| assumption.shown.clone()));
        let unfit = || assumption.complaint("no one function has all the names in it");
        match (&assumption.function, &assumption.place) {
            (Some(name), _) if !is_used && names.contains(&**name) => {
                let problem = format!(
                    "`{name}` has no parameter or global, and its file no macro, of some name in it"
                );
                return Err(Error::Input(assumption.complaint(&problem)));
            }
            (Some(_), _) => {}
            (None, None) if !is_used && project.failures.is_empty() => {
                return Err(Error::Input(unfit()));
            }
            // It may be about another of the project's files.
            (None, Some(_)) => project.warnings.extend((!is_used).then(unfit)),
            (None, None) => {
                let others = entries.iter().filter(|(_, given)| !given.contains(&number));
                let others: Vec<_> = others.map(|(name, _)| *name).collect();
                if !others.is_empty() {
                    project.warnings.push(format!(
                        "`{}` names parameters that these functions lack, and is not assumed of them: {}",
                        assumption.shown,
                        others.join(", ")
                    ));
                }
            }
        }
    }
    Ok(())
}
