//! `--init` and `--step`: an entry that calls the user's functions in a loop, and the calls that a
//! run of it has made.
//!
//! The loop is ordinary IR, so unrolling, induction and invariants need to know nothing of it.

mod calls;
mod driver;
mod sharing;

pub(crate) use calls::owner;
pub use calls::{Call, calls, is_in_call};
use ulpine_ir::{Error, FunctionId, Program};

/// A byte picks the step, and zero picks none.
const MAX_STEPS: usize = 255;
/// An error names at most this many of the functions that the user may have meant.
const MAX_HINTS: usize = 20;

/// Makes the driver the program's only entry. The named functions are among its entries so far.
pub fn drive(program: &mut Program, init: Option<&str>, steps: &[String]) -> Result<(), Error> {
    let init = init.map(|name| find(program, "--init", name)).transpose()?;
    let mut found = Vec::new();
    for name in steps {
        let step = find(program, "--step", name)?;
        found.extend((!found.contains(&step)).then_some(step));
    }
    if found.len() > MAX_STEPS {
        return Err(Error::Input(format!("--step may name at most {MAX_STEPS} functions")));
    }
    let sequence = driver::build(program, init, &found)?;
    // A handler that is a step runs in its turn, and not in the middle of the others.
    let handlers = &mut program.environment.handlers;
    handlers.retain(|handler| sequence.callees().all(|it| it.function != handler.function));
    program.entries = [sequence.driver].into();
    let assumptions = sharing::assumptions(program, &sequence);
    program.environment.assumptions.extend(assumptions);
    program.environment.sequence = Some(sequence);
    Ok(())
}

/// Each file has a copy of a function in a header, and the first stands for all.
fn find(program: &Program, flag: &str, name: &str) -> Result<FunctionId, Error> {
    let function = |id: &FunctionId| &program.functions[id.0];
    let mut named = program.entries.iter().filter(|id| function(id).name == name);
    let Some(first) = named.next() else {
        let own = program.functions.iter().filter(|it| it.span.file == it.unit);
        let is_variable = |name: &str| program.globals.iter().any(|global| global.name == name);
        let own = own.map(|it| &*it.name).filter(|it| !it.starts_with("__") && !is_variable(it));
        let own: Vec<_> = own.filter(|it| !it.is_empty()).take(MAX_HINTS).collect();
        let hint = match own.is_empty() {
            true => String::new(),
            false => format!("; try one of: {}", own.join(", ")),
        };
        return Err(Error::Input(format!("{flag}: no function named `{name}` is defined{hint}")));
    };
    if let Some(second) = named.find(|id| function(id).span != function(first).span) {
        let [first, second] = [first, second].map(|id| program.sources.name(function(id).unit));
        return Err(Error::Input(format!(
            "{flag}: `{name}` is defined in both {first} and {second}; leave one of them out"
        )));
    }
    Ok(*first)
}
