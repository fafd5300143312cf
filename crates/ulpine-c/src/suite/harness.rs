//! The text of `tests.c` around the tests themselves.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use ulpine_clang::lower::FAILURES;

use super::case::Case;
use super::destination::SIGNATURE;
use super::{File, stub};

const HEAD: &str = " Each checks the results that the code gave when it was analysed.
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

const LABELS: &str = r#"
/* Declared under names of our own, since the headers would take many that the source may use. */
#define ULPINE_QUOTE(text) #text
#define ULPINE_LABEL(prefix, name) __asm__(ULPINE_QUOTE(prefix) name)
"#;

const ROUNDING: &str = r#"int ulpine_fesetround(int) ULPINE_LABEL(__USER_LABEL_PREFIX__, "fesetround");
"#;

const ISOLATION: &str = r#"int ulpine_fflush(void *) ULPINE_LABEL(__USER_LABEL_PREFIX__, "fflush");
int ulpine_fork(void) ULPINE_LABEL(__USER_LABEL_PREFIX__, "fork");
int ulpine_waitpid(int, int *, int) ULPINE_LABEL(__USER_LABEL_PREFIX__, "waitpid");
void ulpine_exit(int) ULPINE_LABEL(__USER_LABEL_PREFIX__, "exit");

/* Some tests need the static variables as the program starts with them, so each has a process. */
static void ulpine_isolated(void (*test)(void))
{
    int child, status = 1;
    ulpine_fflush(0);
    child = ulpine_fork();
    if (child == 0) {
        ulpine_failures = 0;
        test();
        ulpine_exit(ulpine_failures != 0);
    }
    ulpine_waitpid(child, &status, 0);
    ulpine_failures += status != 0;
}
"#;

const WRAPPING: &str = r#"
/* Some goals are reached only by a signed left shift that wraps. gcc and clang define that, but C
 * does not, so a build with their shift sanitizer says that it skips those tests. */
#ifdef __has_feature
#if __has_feature(undefined_behavior_sanitizer)
#define ULPINE_SANITIZED
#endif
#endif
#ifdef __has_builtin
#if __has_builtin(__builtin___ubsan_handle_shift_out_of_bounds)
#define ULPINE_SANITIZED
#endif
#endif
#ifdef ULPINE_SANITIZED
#define ULPINE_WRAPPING(call) (0 ? call : (void)__builtin_printf("skipped, as it wraps a shift: %s\n", #call))
#else
#define ULPINE_WRAPPING(call) call
#endif
"#;

/// Renamed, `main` loses its implicit `return 0`. No test reads that result.
const RENAMED_MAIN: &str = "#pragma GCC diagnostic ignored \"-Wreturn-type\"\n";

/// The file, and what its user should know. The wrappers are those of libm.
pub(super) fn write(files: &[File], includes: &[String], wrappers: &str) -> (String, Vec<String>) {
    let mut configurations: IndexMap<_, Vec<&Case>> = IndexMap::new();
    for case in files.iter().flat_map(|file| &file.cases) {
        configurations.entry(&case.params).or_default().push(case);
    }
    let defined: BTreeSet<_> = files.iter().flat_map(|file| &file.defined).map(|n| &**n).collect();
    let is_defined = |name: &str| defined.contains(name);
    let has_params = configurations.keys().any(|params| !params.is_empty());
    let only_if = |number: usize, text: String| match has_params {
        true => format!("\n#if ULPINE_CONFIGURATION == {}\n{text}#endif\n", number + 1),
        false => text,
    };
    let (mut text, mut warnings) = (format!("{SIGNATURE}{HEAD}"), Vec::new());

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

    if !wrappers.is_empty() {
        text = text + LABELS + wrappers;
    }
    let stubs = files.iter().flat_map(|file| file.stubs.keys());
    text.extend(stubs.map(|name| stub::renaming(name)));
    text.extend(files.iter().flat_map(|file| file.prototypes.iter().cloned()));
    for (file, include) in files.iter().zip(includes) {
        text += "\n";
        if file.renamed.contains_key("main") {
            text += RENAMED_MAIN;
        }
        text += &with_renaming(file, include.clone());
        text += &undefine(&file.leaking_macros);
    }
    let head = std::mem::take(&mut text);
    text += &definitions(files, &is_defined, &mut warnings);
    text.extend(BTreeSet::from_iter(files.iter().flat_map(|file| file.outer.iter().cloned())));
    text += CHECKS;
    let is_isolated = configurations.values().flatten().any(|case| case.needs_fresh_start);
    let rounds = configurations.values().flatten().any(|case| case.sets_rounding);
    if (is_isolated || rounds) && wrappers.is_empty() {
        text += LABELS;
    }
    if rounds {
        text += ROUNDING;
        warnings.push(
            "the code sets the rounding mode: build the tests with -frounding-math -O0".to_owned(),
        );
    }
    if is_isolated {
        text += ISOLATION;
    }
    let wrapping = configurations.values().flatten().filter(|case| case.wraps_a_shift).count();
    if wrapping > 0 {
        text += WRAPPING;
        warnings.push(format!("a signed left shift wraps in {wrapping} of the tests, as no other way to their goals was found; gcc and clang define that, and C does not"));
    }

    let mut calls = String::new();
    for (number, (params, cases)) in configurations.iter().enumerate() {
        let tests = |file: &File| {
            let own = file.cases.iter().filter(|case| case.params == **params);
            let own: Vec<_> = own.map(|case| &*case.text).collect();
            (!own.is_empty()).then(|| format!("\n{}", with_renaming(file, own.join("\n"))))
        };
        text += &only_if(number, files.iter().filter_map(tests).collect());
        let call = |case: &&Case| {
            let name = &case.name;
            let call =
                if is_isolated { format!("ulpine_isolated({name})") } else { format!("{name}()") };
            match case.wraps_a_shift {
                true => format!("    ULPINE_WRAPPING({call});\n"),
                false => format!("    {call};\n"),
            }
        };
        calls += &only_if(number, cases.iter().map(call).collect());
    }
    text += &format!(
        "\nint main(void)\n{{\n{calls}    __builtin_printf(\"%d failed\\n\", ulpine_failures);\n    return ulpine_failures != 0;\n}}\n"
    );
    (head + &undefine(macros_in(&text, files)) + &text, warnings)
}

/// Puts the text where the file's definitions have their new names.
fn with_renaming(file: &File, text: String) -> String {
    let defines = file.renamed.iter().map(|(old, new)| format!("#define {old} {new}\n"));
    defines.collect::<String>() + &text + &undefine(file.renamed.keys())
}

/// The macros that would change our text, whose names are all as they stand after expansion.
fn macros_in<'f>(text: &str, files: &'f [File]) -> BTreeSet<&'f String> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    // Clang writes `_Bool` as `bool` where that macro is defined. The rest are the compiler's or ours.
    let is_meant =
        |word: &str| matches!(word, "bool" | "__USER_LABEL_PREFIX__" | "ULPINE_CONFIGURATION");
    let words: BTreeSet<_> = words.filter(|word| !is_meant(word)).collect();
    files.iter().flat_map(|file| &file.macros).filter(|name| words.contains(&***name)).collect()
}

fn undefine<'n>(names: impl IntoIterator<Item = &'n String>) -> String {
    names.into_iter().map(|name| format!("#undef {name}\n")).collect()
}

/// What the source leaves to other files, as far as we can supply it.
fn definitions(
    files: &[File],
    is_defined: &dyn Fn(&str) -> bool,
    warnings: &mut Vec<String>,
) -> String {
    let all =
        |list: fn(&File) -> &Vec<String>| files.iter().flat_map(list).collect::<BTreeSet<_>>();
    let mut text: String =
        files.iter().flat_map(|file| file.local_externs.values().cloned()).collect();
    for name in all(|file| &file.inline_only) {
        text += &format!("\nextern __typeof__({name}) {name};\n");
    }
    for name in all(|file| &file.external).into_iter().filter(|name| !is_defined(name)) {
        text += &format!("\n__attribute__((weak)) __typeof__({name}) {name};\n");
    }
    let stubs: BTreeSet<_> = files.iter().flat_map(|file| file.stubs.keys()).collect();
    if !stubs.is_empty() {
        text += stub::QUEUES;
    }
    for file in files.iter().filter(|file| !file.stubs.is_empty()) {
        text += &with_renaming(file, file.stubs.values().cloned().collect());
    }
    let is_missing = |name: &&String| {
        !is_defined(name) && !stubs.contains(name) && !FAILURES.contains(&&***name)
    };
    let to_link: Vec<_> =
        all(|file| &file.missing).into_iter().filter(is_missing).cloned().collect();
    if !to_link.is_empty() {
        warnings.push(format!("link the tests with the definitions of: {}", to_link.join(", ")));
    }
    text
}
