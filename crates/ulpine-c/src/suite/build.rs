//! What it takes to build `tests.c`, when a database gives each source flags of its own.

use std::path::Path;

use indexmap::IndexSet;
use ulpine_clang::clang::{Clang, Edits};
use ulpine_clang::compilation::{Compilation, is_include, is_macro};

use crate::{Error, Options};

/// The directives that go before and after a source, in place of the database's macros.
pub(super) fn macros(file: &Compilation, options: &Options) -> [String; 2] {
    let name = |text: &str| text.split(['=', '(']).next().unwrap_or_default().to_owned();
    let (listed, given) = (&file.listed, &options.flags);
    // The user's flags win, and are given again when the tests are built.
    let given: Vec<_> =
        given.iter().map(|flag| name(if is_macro(flag) { &flag[2..] } else { flag })).collect();
    let (mut before, mut after) = (String::new(), String::new());
    for flag in listed.iter().filter(|flag| is_macro(flag) && !given.contains(&name(&flag[2..]))) {
        let text = flag[2..].split(['\n', '\r']).next().unwrap_or_default();
        let undefine = format!("#undef {}\n", name(text));
        before += &undefine;
        if flag.starts_with("-D") {
            let (head, value) = text.split_once('=').unwrap_or((text, "1"));
            // A backslash at the end would join the next line to this one.
            let gap = if value.ends_with('\\') { "\n" } else { "" };
            before += &format!("#define {head} {value}\n{gap}");
            after += &undefine;
        }
    }
    [before, after]
}

/// The rest of the database's flags, which must go on the command line.
pub(super) fn flags(files: &[Compilation]) -> Vec<String> {
    let listed = files.iter().flat_map(|file| &file.listed);
    IndexSet::<&String>::from_iter(listed.filter(|f| !is_macro(f))).into_iter().cloned().collect()
}

/// The first source's flags, less the database's macros, and the others' paths.
fn for_clang(sources: &[Compilation]) -> Vec<String> {
    let mut flags = sources[0].flags.clone();
    for flag in sources[0].listed.iter().filter(|flag| is_macro(flag)) {
        if let Some(at) = flags.iter().position(|own| own == flag) {
            flags.remove(at);
        }
    }
    let paths = self::flags(sources).into_iter().filter(|flag| is_include(flag));
    let others: Vec<_> = paths.filter(|flag| !flags.contains(flag)).collect();
    [flags, others].concat()
}

/// Sources can clash in more ways than we can work around, so clang has the last word.
pub(super) fn compile(
    options: &Options,
    sources: &[Compilation],
    path: &Path,
    configuration: usize,
) -> Result<(), Error> {
    let edits = Edits {
        flags: vec![format!("-DULPINE_CONFIGURATION={configuration}")],
        ..Edits::default()
    };
    let flags = for_clang(sources);
    let tests = Compilation { path: path.to_owned(), flags, ..sources[0].clone() };
    Clang::new(&options.build(), &tests)?.accept(&edits).map_err(|error| {
        let way_out = match sources.len() {
            1 => "leave out the function at fault by naming the others with --function",
            _ => {
                "it includes all the sources, so if they clash, write the tests of each on its own"
            }
        };
        Error::Compile(format!("{} does not compile; {way_out}\n{error}", path.display()))
    })
}
