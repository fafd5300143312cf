//! The text of `tests.c` around the tests themselves.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::File;
use super::case::Case;
use crate::lower::FAILURES;

const HEAD: &str = "\
/* Tests written by Ulpine. Each checks the results that the code gave when it was analysed.
 * Build with your usual flags and: cc -ffp-contract=off tests.c -lm */
";

const CHECKS: &str = r#"
static int ulpine_failures;

#define ULPINE_EXPECT(condition) \
    ((condition) ? 0 : (ulpine_failures++, __builtin_printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition)))

/* The same float: unlike ==, this tells the zeros apart and accepts a NaN for a NaN. */
__attribute__((unused)) static int ulpine_same(long double a, long double b)
{
    return a != a ? b != b : a == b && !__builtin_signbit(a) == !__builtin_signbit(b);
}
"#;

const ISOLATION: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Some tests need the static variables as the program starts with them, so each has a process. */
static void ulpine_isolated(void (*test)(void))
{
    int status = 1;
    fflush(0);
    if (fork() == 0) {
        ulpine_failures = 0;
        test();
        exit(ulpine_failures != 0);
    }
    wait(&status);
    ulpine_failures += status != 0;
}
"#;

/// The file, and what its user should know.
pub(super) fn write(files: &[File], includes: &[String]) -> (String, Vec<String>) {
    let mut configurations: IndexMap<_, Vec<&Case>> = IndexMap::new();
    for case in files.iter().flat_map(|file| &file.cases) {
        configurations.entry(&case.params).or_default().push(case);
    }
    let is_defined = |name: &str| files.iter().any(|file| file.defined.contains(name));
    let has_params = configurations.keys().any(|params| !params.is_empty());
    let only_if = |number: usize, text: String| match has_params {
        true => format!("\n#if ULPINE_CONFIGURATION == {}\n{text}#endif\n", number + 1),
        false => text,
    };
    let (mut text, mut warnings) = (HEAD.to_owned(), Vec::new());

    if has_params {
        text += "\n#ifndef ULPINE_CONFIGURATION\n#define ULPINE_CONFIGURATION 1\n#endif\n";
    }
    for (number, params) in configurations.keys().enumerate() {
        text += &only_if(number, params.concat());
    }
    if configurations.len() > 1 {
        let count = configurations.len();
        warnings.push(format!("the tests need {count} settings of the --param macros: build them with -DULPINE_CONFIGURATION=1 to {count}"));
    }

    let includes: String = includes.iter().map(|name| format!("#include {name}\n")).collect();
    text += &match is_defined("main") {
        true => format!("\n#define main ulpine_main\n{includes}#undef main\n"),
        false => format!("\n{includes}"),
    };
    text += &definitions(files, &is_defined, &mut warnings);
    text += CHECKS;
    let is_isolated = configurations.values().flatten().any(|case| case.needs_fresh_start);
    if is_isolated {
        text += ISOLATION;
    }

    let mut calls = String::new();
    for (number, cases) in configurations.values().enumerate() {
        text += &only_if(number, cases.iter().map(|case| format!("\n{}", case.text)).collect());
        let call = |case: &&Case| match is_isolated {
            true => format!("    ulpine_isolated({});\n", case.name),
            false => format!("    {}();\n", case.name),
        };
        calls += &only_if(number, cases.iter().map(call).collect());
    }
    text += &format!(
        "\nint main(void)\n{{\n{calls}    __builtin_printf(\"%d failed\\n\", ulpine_failures);\n    return ulpine_failures != 0;\n}}\n"
    );
    (text, warnings)
}

/// What the source leaves to other files, as far as we can supply it.
fn definitions(
    files: &[File],
    is_defined: &dyn Fn(&str) -> bool,
    warnings: &mut Vec<String>,
) -> String {
    let all =
        |list: fn(&File) -> &Vec<String>| files.iter().flat_map(list).collect::<BTreeSet<_>>();
    let mut text = String::new();
    for name in all(|file| &file.inline_only) {
        text += &format!("\nextern __typeof__({name}) {name};\n");
    }
    for name in all(|file| &file.external).into_iter().filter(|name| !is_defined(name)) {
        text += &format!("\n__attribute__((weak)) __typeof__({name}) {name};\n");
    }
    let draws: BTreeMap<_, _> = files.iter().flat_map(|file| file.draws.iter().cloned()).collect();
    if !draws.is_empty() {
        let members: String =
            draws.iter().map(|(name, ty)| format!("    {ty} of{name};\n")).collect();
        text += &format!("\nstatic const union ulpine_draw {{\n{members}}} *ulpine_draws;\n\n");
    }
    for (name, ty) in &draws {
        text += &format!("{ty} {name}(void) {{ return ulpine_draws++->of{name}; }}\n");
    }
    let mut to_link = Vec::new();
    for name in all(|file| &file.missing)
        .into_iter()
        .filter(|name| !is_defined(name) && !draws.contains_key(*name))
    {
        match name.as_str() {
            "__VERIFIER_assume" => {
                text += "\nvoid __VERIFIER_assume(int holds) { if (!holds) __builtin_abort(); }\n"
            }
            "reach_error" | "__VERIFIER_error" => {
                text += &format!("\nvoid {name}(void) {{ __builtin_abort(); }}\n")
            }
            name if FAILURES.contains(&name) => {}
            name => to_link.push(name),
        }
    }
    if !to_link.is_empty() {
        warnings.push(format!("link the tests with the definitions of: {}", to_link.join(", ")));
    }
    text
}
