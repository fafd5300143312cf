//! Turns `--init` and `--step` into the one function to start from.

use ulpine_analysis::state;
use ulpine_clang::configure::Loaded;

use crate::{Error, Options};

impl Options {
    pub(crate) fn sequence_names(&self) -> Vec<String> {
        self.init.iter().chain(&self.steps).cloned().collect()
    }
}

/// Unless the program `is_whole`, a function that it lacks may be in a file that failed.
pub(super) fn drive(
    mut loaded: Loaded,
    options: &Options,
    is_whole: bool,
) -> Result<Loaded, Error> {
    if options.init.is_none() && options.steps.is_empty() {
        return Ok(loaded);
    }
    if let Some(name) = options.functions.first() {
        return Err(Error::Input(format!(
            "--function {name} cannot go with --init or --step, which say where runs start; \
             leave it out, or give it as a --step"
        )));
    }
    match state::drive(&mut loaded.program, options.init.as_deref(), &options.steps) {
        Err(_) if !is_whole => loaded.program.entries.clear(),
        result => result?,
    }
    Ok(loaded)
}
