//! Checks the user's ranges against the inputs. One that fits none is most likely a mistake.

use ulpine_ir::range::{ANY, Name, Step};
use ulpine_ir::types::Form;
use ulpine_ir::{FunctionId, Program, Role};

use super::Project;
use super::inputs::{Source, Walk, sources};
use super::near::near_names;
use crate::options::range::{GivenRange, Origin};
use crate::{Error, Options};

/// The functions to start from that a range holds in, and where their inputs come from.
type Scope<'p> = Vec<(&'p Program, Vec<Source<'p>>)>;

/// Lists the ranges that hold for some input, and says where one does not.
pub(super) fn validate(
    project: &mut Project,
    options: &Options,
    ranges: &[GivenRange],
) -> Result<(), Error> {
    for given in ranges.iter().filter(|given| given.range.ends.is_some()) {
        let programs = project.programs.iter().map(|loaded| &*loaded.program);
        let scope: Scope = programs
            .map(|program| (program, entries(program, given)))
            .filter(|(_, entries)| !entries.is_empty())
            .map(|(program, entries)| (program, sources(program, &entries)))
            .collect();
        let is_matched = fit(&scope, given)?;
        project.assumptions.extend(is_matched.then(|| given.shown.clone()));
        if is_matched || scope.is_empty() {
            continue;
        }
        let complaint = given.complaint(&no_match(&scope, given));
        let pattern = &given.range.pattern;
        let members = pattern.steps.iter().filter(|step| matches!(step, Step::Member(_)));
        let words = members.map(Step::text).chain([&*pattern.root]).filter(|word| *word != ANY);
        // It may be about a file that failed, or about another of the project's files.
        let may_be_elsewhere = match (&given.origin, &given.range.function) {
            _ if !project.failures.is_empty() => true,
            (Origin::Settings(_), None) => options.settings.unnamed(words.collect()).is_empty(),
            _ => false,
        };
        if !may_be_elsewhere {
            return Err(Error::Input(complaint));
        }
        project.warnings.push(complaint);
    }
    Ok(())
}

fn entries(program: &Program, given: &GivenRange) -> Vec<FunctionId> {
    let holds = |id: &FunctionId| given.range.holds_in(&program.functions[id.0].name);
    let mut callees = program.environment.sequence.iter().flat_map(|it| it.callees());
    let is_called = callees.any(|callee| holds(&callee.function));
    program.entries.iter().copied().filter(|id| is_called || holds(id)).collect()
}

/// Whether the pattern matches some input. It is an error if it leaves one no value.
fn fit(scope: &Scope, given: &GivenRange) -> Result<bool, Error> {
    let (range, mut is_matched) = (&given.range, false);
    for (program, source) in scope.iter().flat_map(|(it, all)| all.iter().map(move |one| (it, one)))
    {
        for input in Walk::inputs(&program.types, source, &range.pattern) {
            if !range.pattern.matches(&input.name, matches!(input.ty.form, Form::Float(_))) {
                continue;
            }
            let winner = program.ranges.winner(&source.entry.name, &input.names, &input.ty);
            let wins = winner.is_none_or(|(_, winner)| winner == range);
            is_matched = true;
            if wins && range.ends.as_ref().is_some_and(|it| it.of_type(&input.ty).is_none()) {
                let hint =
                    if range.pattern.has_wildcard() { "; give it a range of its own" } else { "" };
                let problem = format!("no value of `{}`'s type is in the range{hint}", input.shown);
                return Err(Error::Input(given.complaint(&problem)));
            }
        }
    }
    Ok(is_matched)
}

/// Why a pattern matches nothing, and what the user may have meant.
fn no_match(scope: &Scope, given: &GivenRange) -> String {
    let (text, root) = (&given.pattern, &given.range.pattern.root);
    let of = given.range.function.as_ref().map(|name| format!(" of `{name}`")).unwrap_or_default();
    let is_source = scope.iter().flat_map(|(_, all)| all).any(|source| source.name.root == *root);
    let reason = scope
        .iter()
        .filter(|_| !is_source && of.is_empty())
        .find_map(|(it, _)| why_no_input(it, root));
    match (reason, Name::parse(text)) {
        (Some(reason), _) => format!("`{root}` is no input, since {reason}"),
        _ if text == ANY => format!("no input{of} is a float"),
        (_, Some(_)) => format!("no input{of} is named `{text}`{}", suggestions(scope, given)),
        (_, None) => format!(
            "`{text}` is not a pattern: that is a name and then any of `.member`, `->member` and \
             `[index]`, with `*` for a whole name, member or index{}",
            suggestions(scope, given)
        ),
    }
}

fn why_no_input(program: &Program, name: &str) -> Option<&'static str> {
    let global = program.globals.iter().find(|global| global.name == name);
    let is_defined = || program.functions.iter().any(|function| function.name == name);
    let mut functions = program.functions.iter();
    Some(match global {
        Some(global) if global.ty.is_constant() => "it is a constant",
        Some(global) if global.role == Role::Hidden => "no caller can set a function's static",
        Some(_) => "it starts from its initialiser",
        None if is_defined() => "the function has a body",
        None if functions.any(|it| it.locals.iter().skip(1).any(|local| local.name == name)) => {
            "it is a parameter of no function that a run starts from"
        }
        None => return None,
    })
}

fn suggestions(scope: &Scope, given: &GivenRange) -> String {
    let (mut names, everything) = (Vec::new(), Name::of_root(ANY));
    for (program, sources) in scope {
        let inputs = sources.iter().flat_map(|it| Walk::inputs(&program.types, it, &everything));
        names.extend(inputs.map(|input| input.shown));
    }
    near_names(&given.pattern, names)
}
