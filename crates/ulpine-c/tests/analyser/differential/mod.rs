//! Random C functions, analysed and then run compiled.
//!
//! `ULPINE_C_FUNCTIONS=5000` makes the run longer, and `ULPINE_C_SEED` gives the first function.

mod builds;
mod generate;
mod native;

use ulpine_c::{Coverage, Status};

use crate::project::{Project, check};

/// The functions in one file, and so in one run of each compiler.
const BATCH: u64 = 25;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("the setting is a number"))
}

/// For each goal. An unknown is never wrong, so effort is better spent on more functions.
fn work() -> u64 {
    setting("ULPINE_C_WORK", 30_000_000)
}

#[test]
fn random_functions_behave_as_compiled() {
    let first = setting("ULPINE_C_SEED", 0);
    let end = first + setting("ULPINE_C_FUNCTIONS", BATCH);
    let [mut replayed, mut impossible, mut results, mut unknown, mut goals] = [0; 5];
    for start in (first..end).step_by(BATCH as usize) {
        let project = Project::new();
        let mut source = "#include \"random.h\"\n".to_owned();
        let seeds = start..end.min(start + BATCH);
        let functions: Vec<_> = seeds.map(|seed| generate::function(seed, &mut source)).collect();
        let _shown_on_failure = Listing(&source);
        project.write("random.h", include_str!("random.h"));
        let mut options = project.options(&source);
        options.work = Some(work());
        options.jobs = 1;
        // Small enough that some loops are cut short.
        options.unwind = 2 + (start / BATCH % 2) as u32 * 2;

        let report = check(&options);
        let [witnesses, proofs] = native::compare(&project, &functions, &report);
        (replayed, impossible, goals) =
            (replayed + witnesses, impossible + proofs, goals + report.goals.len());
        unknown += report.goals.iter().filter(|goal| goal.status == Status::Unknown).count();

        // The tests assert every bit that the IR computed. The sanitizer traps if one is undefined.
        options.work = Some(work() / 10);
        ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
        results += std::fs::read_to_string(project.folder().join("tests.c"))
            .unwrap()
            .matches("    ULPINE_EXPECT")
            .count();
        let sanitizer =
            "-fsanitize=undefined,float-cast-overflow -fsanitize-undefined-trap-on-error";
        for compiler in ["gcc".to_owned(), format!("clang {sanitizer}")] {
            project.run(&format!("{compiler} -w -ffp-contract=off tests.c -o tests -lm"));
            project.run("./tests");
        }
        println!(
            "to seed {}: {results} results equal, {replayed} witnesses replayed, \
             {impossible} proofs confirmed by every input, {unknown} of {goals} goals unknown",
            start + functions.len() as u64
        );
    }
    assert!(replayed > 0 && impossible > 0 && results > 0 && unknown < goals / 4);
}

/// Prints the source with its line numbers if the test fails.
struct Listing<'a>(&'a str);

impl Drop for Listing<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            (1..).zip(self.0.lines()).for_each(|(number, line)| eprintln!("{number:4} {line}"));
        }
    }
}
