//! The generated tests build, pass, and cover what the report says.

use std::collections::BTreeMap;

use ulpine_c::{Coverage, Kind, Options, Report, Status};

use crate::project::Project;

const EXAMPLES: [&str; 3] = [
    include_str!("../../../../examples/c/pid.c"),
    include_str!("../../../../examples/c/throttle.c"),
    include_str!("../../../../examples/c/uptime.c"),
];

fn generate_and_run(project: &Project, options: &Options, coverage: Coverage) -> Report {
    let report = ulpine_c::tests(options, coverage, project.folder()).unwrap();
    for compiler in ["clang -O2", "gcc --coverage"] {
        project.run(&format!("{compiler} -Wall -Werror -ffp-contract=off tests.c -o tests -lm"));
        assert_eq!(project.run("./tests"), "0 failed\n");
    }
    report
}

/// For each line of `a.c` with code: whether it ran, and its branches taken and not taken.
fn gcov(project: &Project) -> BTreeMap<u32, (bool, [usize; 2])> {
    let json: serde_json::Value =
        serde_json::from_str(&project.run("gcov -b -j -t tests.c")).unwrap();
    let files = json["files"].as_array().unwrap();
    let file = files.iter().find(|file| file["file"].as_str().unwrap().ends_with("a.c")).unwrap();
    let line = |line: &serde_json::Value| {
        let branches = line["branches"].as_array().unwrap();
        let taken = branches.iter().filter(|branch| branch["count"] != 0).count();
        (
            line["line_number"].as_u64().unwrap() as u32,
            (line["count"] != 0, [taken, branches.len() - taken]),
        )
    };
    file["lines"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn gcov_shows_the_coverage_that_we_claim() {
    for source in EXAMPLES.into_iter().chain([include_str!("c/shapes.c")]) {
        let project = Project::new();
        let report = generate_and_run(&project, &project.options(source), Coverage::Branch);
        assert!(report.is_decided(), "{report}");
        let measured = gcov(&project);
        for goal in report.goals.iter().filter(|goal| goal.kind == Kind::Statement) {
            assert_eq!(measured[&goal.line].0, goal.status == Status::Reached, "{goal:?}");
        }
        let branches = || report.goals.iter().filter(|goal| goal.kind == Kind::Branch);
        let claimed = [Status::Reached, Status::Impossible]
            .map(|s| branches().filter(|goal| goal.status == s).count());
        let counted =
            [0, 1].map(|side| measured.values().map(|(_, branches)| branches[side]).sum::<usize>());
        assert_eq!(claimed, counted, "{source}");
    }
}

#[test]
fn mcdc_finds_each_pair_or_proves_that_there_is_none() {
    let project = Project::new();
    let options = project.options(
        "int loose(int a, int b, int c) { return (a && b) || !c; }
         int tied(float x) { return x > 2 && x > 1; }",
    );
    let report = generate_and_run(&project, &options, Coverage::Mcdc);
    let conditions = || report.goals.iter().filter(|goal| goal.kind == Kind::Mcdc);
    let statuses: Vec<_> = conditions().map(|goal| goal.status == Status::Reached).collect();
    assert_eq!(statuses, [true, true, true, true, false]);
    for (goal, name) in conditions().zip(["a", "b", "c"]) {
        let goal = serde_json::to_value(goal).unwrap();
        let decide =
            |inputs: &serde_json::Value| (inputs["a"] != 0 && inputs["b"] != 0) || inputs["c"] == 0;
        assert!(goal["inputs"][name] != 0 && goal["other_inputs"][name] == 0, "{goal}");
        assert_ne!(decide(&goal["inputs"]), decide(&goal["other_inputs"]), "{goal}");
    }
}

#[test]
fn a_changed_result_fails_a_test() {
    let project = Project::new();
    generate_and_run(
        &project,
        &project.options("float f(float x) { return x + 1; }"),
        Coverage::Statement,
    );
    project.write("a.c", "float f(float x) { return x + 2; }");
    project.run("gcc tests.c -o changed");
    let run = std::process::Command::new(project.folder().join("changed")).output().unwrap();
    assert_eq!(run.status.code(), Some(1));
}

#[test]
fn tests_avoid_undefined_behaviour_and_start_afresh() {
    let project = Project::new();
    let options = project.options(
        "int __VERIFIER_nondet_int(void);
         int total = 5;
         int add(int x) { if (x > 2147483600) return x + 100; total = x; return 0; }
         int once(int x) { static int calls; calls++; return x ? calls : -calls; }
         int main(void) { return __VERIFIER_nondet_int() == 1234 ? total : 0; }",
    );
    let report = generate_and_run(&project, &options, Coverage::Branch);
    let reasons: Vec<_> = report.goals.iter().filter_map(|goal| goal.reason.as_deref()).collect();
    assert_eq!(reasons, ["the inputs found have undefined behaviour (int-overflow) at line 3"; 2]);
}

/// Each branch is a test of its own, which checks our result against the C library's.
#[test]
fn math_functions_give_the_librarys_results() {
    let arguments = [
        "0.0",
        "-0.0",
        "-2.5",
        "0.3",
        "7",
        "0x1p-149",
        "-0x1p-1074",
        "3e38",
        "1e308",
        "-INFINITY",
        "NAN",
    ];
    let mut source = "#include <math.h>\nint power;\n".to_owned();
    for (ty, suffix) in [("float", "f"), ("double", ""), ("long double", "l")] {
        let unary = ["sqrt", "floor", "ceil", "trunc", "round", "rint"]
            .map(|name| format!("{name}{suffix}(x)"));
        let binary = ["fmod", "remainder", "copysign", "fmin", "fmax", "fdim", "nextafter"]
            .map(|name| format!("{name}{suffix}(x, y)"));
        let other = [
            "fma#(x, y, x)",
            "ldexp#(x, -150)",
            "ldexp#(x, 1030)",
            "frexp#(x, &power)",
            "power",
            "modf#(x, out + 20)",
        ];
        let calls =
            unary.into_iter().chain(binary).chain(other.map(|call| call.replace('#', suffix)));
        let body: String =
            calls.enumerate().map(|(at, call)| format!("out[{at}] = {call}; ")).collect();
        source += &format!(
            "void with_{suffix}(int which, {ty} *out) {{ volatile {ty} x, y; switch (which) {{\n"
        );
        for (which, (x, y)) in arguments.iter().flat_map(|x| arguments.map(|y| (x, y))).enumerate()
        {
            source += &format!("case {which}: x = ({ty}){x}; y = ({ty}){y}; break;\n");
        }
        source += &format!("default: return; }} {body}}}\n");
    }
    let project = Project::new();
    assert!(
        ulpine_c::tests(&project.options(source), Coverage::Statement, project.folder())
            .unwrap()
            .is_decided()
    );
    project.run("gcc tests.c -o tests -lm");
    project.run("./tests");
    let tests = std::fs::read_to_string(project.folder().join("tests.c")).unwrap();
    assert!(tests.matches("ULPINE_EXPECT").count() > 3 * 121 * 17);
}

#[test]
fn a_test_wraps_a_shift_only_where_its_goal_needs_that() {
    let project = Project::new();
    let options = project.options(
        "int f(int x, int y) {
             int twice = x << 1;
             if (y) twice = 0;
             if (twice < 0) return 1;
             return 0;
         }",
    );
    let report = generate_and_run(&project, &options, Coverage::Branch);
    let wraps = |goal: &&_| serde_json::to_value(goal).unwrap().get("rests_on").is_some();
    let places: Vec<_> = report.goals.iter().filter(wraps).map(|g| (g.line, g.kind)).collect();
    assert_eq!(places, [(4, Kind::Branch), (4, Kind::Statement)]);

    project.run("gcc -fsanitize=undefined -fno-sanitize-recover=all tests.c -o tests");
    let printed = project.run("./tests");
    assert!(printed.starts_with("skipped") && printed.ends_with("()\n0 failed\n"), "{printed}");
}

#[test]
fn no_compiler_folds_a_call_of_libm() {
    // Glibc rounds none of these correctly.
    let project = Project::new();
    let options = project.options(
        "#include <math.h>
         double a(void) { return log10(11.0) + 0 * pow(2, 0.5); }
         float b(void) { return log10f(0.75f); }
         double c(double x) { return x == 0.7 ? sinh(x) : 0; }",
    );
    assert!(generate_and_run(&project, &options, Coverage::Branch).warnings.is_empty());
    project.run("gcc -O2 tests.c -o tests -lm");
    assert_eq!(project.run("./tests"), "0 failed\n");
}

#[test]
fn half_floats_are_passed_and_checked() {
    let project = Project::new();
    let mut options = project.options(
        "_Float16 sample(void);
        _Float16 scale(_Float16 x, __fp16 *out) {
            if (x != x) return x;
            if (x > 0 && x < 1e-7f) return x;
            if (sample() > 1.5f) *out = x;
            return -x;
        }
        __bf16 last;
        __bf16 keep(__bf16 x, int is_kept) { if (is_kept) last = x; return x; }",
    );
    // Every clang has all three types there, and it compiles the tests that it writes.
    options.target = Some("aarch64-none-elf".to_owned());
    options.flags.push("-march=armv8.6-a+bf16".to_owned());
    let report = ulpine_c::tests(&options, Coverage::Branch, project.folder()).unwrap();
    assert!(report.goals.iter().all(|goal| goal.status == Status::Reached), "{report}");

    // Gcc has the first on x86-64 since version 12.
    let has_half = project.run("gcc -dM -E a.c").contains("__FLT16_MAX__");
    if has_half && cfg!(target_arch = "x86_64") {
        project.run("gcc -Wall -Werror -D__fp16=_Float16 -D__bf16=short tests.c -o tests -lm");
        assert_eq!(project.run("./tests"), "0 failed\n");
    }
}

#[test]
fn a_test_may_print_to_a_standard_stream() {
    let project = Project::new();
    let source = "#include <stdio.h>\nvoid warn(int x) { if (x) fputs(\"x\", stderr); }\n";
    let out = project.folder().join("out");
    let report = ulpine_c::tests(&project.options(source), Coverage::Branch, &out).unwrap();
    assert!(report.goals.iter().all(|goal| goal.status == ulpine_c::Status::Reached), "{report}");
}
