//! Calls and variables across files.

use ulpine_c::{Kind, Options, Report, Status};

use crate::awkward_sources::passing_in;
use crate::project::{Project, check, remarks};

/// Whether the assertion at the end of `main` holds, if that is known. `main` is in the first file.
fn holds(project: &Project, texts: &[&str]) -> (Option<bool>, Vec<String>) {
    let first =
        format!("void reach_error(void);\n#define CLAIM(x) if (!(x)) reach_error()\n{}", texts[0]);
    let mut options = project.files(&[&[&*first], &texts[1..]].concat());
    options.functions.push("main".to_owned());
    // Otherwise compilers may fold a call of the program's own `sqrt` as if it were the library's.
    options.flags.push("-fno-builtin".to_owned());
    let report = ulpine_c::check(&options, &[Kind::Assertion]).unwrap();
    let [goal] = &report.goals[..] else { panic!("{report}") };
    let answer = (goal.status != Status::Unknown).then_some(goal.status == Status::Impossible);
    (answer, report.warnings.iter().map(|warning| project.local(warning)).collect())
}

fn inputs(project: &Project, report: &Report) -> Vec<String> {
    let finding = report.findings().next().unwrap();
    finding.inputs().map(|(name, _)| project.local(name)).collect()
}

#[test]
fn external_names_join_and_statics_stay_apart() {
    let project = Project::new();
    project.write("v.h", "typedef struct { float x, y; } vec; vec swap(vec); int common;");
    let answer = holds(
        &project,
        &[
            "#include \"v.h\"
             extern int table[], count; extern const int limit; double fabs(double); double old();
             static int own = 1; static int get(void) { return own; }
             __attribute__((weak)) int hook(void) { return 0; }
             int main(void) {
                 int bump(void); vec v = { 1, 2 }; v = swap(v); count = 4; common += 1;
                 CLAIM(v.x == 2 && bump() == 12 && count == 5 && get() == 1 && table[2] == limit
                       && fabs(-1) == 7 && hook() == 3 && old(1.5f) == 3 && common == 10);
             }",
            "#include \"./v.h\"
             int table[] = { 1, 2, 3 }, count, common = 9; const int limit = 3;
             static int own = 7; static int get(void) { return own; }
             int bump(void) { return get() + ++count; }
             vec swap(vec v) { return (vec){ v.y, v.x }; }
             double fabs(double x) { return 7; }
             int hook(void) { return 3; }
             double old(x) float x; { return 2 * x; }",
        ],
    );
    assert_eq!(answer, (Some(true), vec![]));
}

#[test]
fn a_declaration_that_disagrees_gives_no_answer() {
    let project = Project::new();
    let definitions = "double half(double x) { return x / 2; } float narrow(float x) { return x; }
        struct s { int a; float b; }; int first(struct s s) { return s.a; }
        int two(int a, int b) { return a; } float level = 1; char text[] = \"a\";";
    for (declaration, claim) in [
        ("float half(float);", "half(2) == 1"),
        ("", "half(2.0) == 1"),
        ("float narrow();", "narrow(1.0f) == 1"),
        ("struct s { float b; int a; } s; int first(struct s);", "first(s) == 0"),
        ("int two(int);", "two(1) == 1"),
        ("extern int level;", "level == 1"),
        ("extern char *text;", "text != 0"),
    ] {
        let main = format!("{declaration} int main(void) {{ CLAIM({claim}); }}");
        let (answer, warnings) = holds(&project, &[&main, definitions]);
        assert_eq!(answer, None, "{claim}");
        assert!(
            warnings[0].contains("at line 3 of a.c disagrees with that at line"),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_name_that_several_files_define_is_each_ones_own() {
    let project = Project::new();
    let other = "double sqrt(double x) { return 2; } int mode; int main(void) { return mode; }";
    let own = "double sqrt(double x) { return 1; } int main(void) { CLAIM(sqrt(9) == 1); }";
    assert_eq!(holds(&project, &[own, other]), (Some(true), vec![]));

    let neither = "double sqrt(double); int main(void) { CLAIM(sqrt(9) == 3); }";
    let warning =
        "`sqrt` is defined in b.c and c.c, so calls of it from other files are not followed";
    assert_eq!(holds(&project, &[neither, other, other]), (None, vec![warning.to_owned()]));

    // The library sets the `mode` of whichever program it is in.
    let user = "int mode; void set(void); int main(void) { set(); CLAIM(mode == 1); }";
    let library = "extern int mode; void set(void) { mode = 1; }";
    let (answer, warnings) = holds(&project, &[user, other, library]);
    assert!(answer.is_none() && warnings[0].starts_with("calls into c.c"), "{warnings:?}");
    assert_eq!(holds(&project, &[user, library]).0, Some(true));
}

#[test]
fn a_headers_goal_is_listed_once_and_reached_through_any_copy() {
    let project = Project::new();
    project.write("h.h", "static inline int ratio(int x) { return 100 / (x - POLE); }");
    let source = |pole, name| {
        format!("#define POLE {pole}\n#include \"h.h\"\nint {name}(char x) {{ return ratio(x); }}")
    };
    let options = project.files(&[&source(999, "f"), &source(7, "g")]);
    let report = ulpine_c::check(&options, &[Kind::IntDivByZero]).unwrap();
    let goals = report.goals.iter().map(|goal| (goal.status, goal.entry.as_deref()));
    assert_eq!(Vec::from_iter(goals), [(Status::Reached, Some("g"))]);
}

#[test]
fn callers_are_asked_as_far_out_as_they_can_matter() {
    let project = Project::new();
    let mut options = project.files(&[
        "int at(const int *p) { return p[1]; }
         static int fault(int x) { return 1 / x; }
         int (*pick(void))(int) { return fault; }",
        "int at(const int *); int pass(const int *p) { return at(p); }",
        "int pass(const int *); int use(void) { int one = 0; return pass(&one); }
         int (*pick(void))(int); int call(void) { return pick()(0); }",
    ]);
    options.functions = ["at", "pick", "pass", "use", "call"].map(String::from).into();
    let report = ulpine_c::check(&options, &[Kind::OutOfBounds, Kind::IntDivByZero]).unwrap();
    let goal = |function: &str| report.goals.iter().find(|goal| goal.function == function).unwrap();
    assert_eq!(goal("at").entry.as_deref(), Some("use"));
    assert_ne!(goal("fault").status, Status::Impossible);
}

#[test]
fn what_is_assumed_of_a_files_globals_holds_for_its_callers() {
    let project = Project::new();
    let mut options = project.files(&[
        "int per(void); int f(void) { return per(); }",
        "#if SCALE < 1\n#error\n#endif\nstatic int rate; int per(void) { return 9 / rate / SCALE; }",
    ]);
    options.params.push("SCALE:int".parse().unwrap());
    options.assumptions.push("rate > 0".to_owned());
    let report = check(&options);
    assert!(remarks(&report).is_empty() && report.warnings.is_empty(), "{report}");
}

#[test]
fn a_witness_and_a_test_tell_namesakes_apart() {
    let project = Project::new();
    let mut options = project.files(&[
        "__attribute__((used)) static int level; int low(void) { return level == 3; }",
        "__attribute__((used)) static int level; int low(void);
         int f(void) { return low() && level == 4 ? 1 / (level - 4) : low() && level == 5; }",
    ]);
    assert_eq!(inputs(&project, &check(&options)), ["a.c::level", "level"]);
    options.functions.push("f".to_owned());
    let report = passing_in(&project, &options);
    let covered = report.goals.iter().filter(|goal| goal.status == Status::Reached);
    assert_eq!(covered.count(), 8, "{report}");
}

#[test]
fn tests_build_with_unguarded_headers_templates_and_handles() {
    let project = Project::new();
    project.write(
        "open.h",
        "enum mode { OFF, ON }; struct pair { int a, b; }; extern enum mode mode;
         int sum(struct pair *); typedef struct handle handle; int size(handle *);",
    );
    project.write("template.h", "static T half(T x) { return x / 2; }");
    let head = |ty: &str| format!("#include \"open.h\"\n#define T {ty}\n#include \"template.h\"\n");
    let options: Options = project.files(&[
        &(head("int")
            + "enum mode mode; struct handle { int n; }; int size(handle *h) { return half(h->n); }
               int sum(struct pair *p) { return p->a ^ p->b; }"),
        &(head("float")
            + "float f(handle *h) { struct pair p = { 1, 2 };
               if (mode == ON && size(h) == 21) { return half(sum(&p)); } return 0; }"),
    ]);
    let report = passing_in(&project, &options);
    assert!(report.is_decided() && report.warnings.is_empty(), "{report}{:?}", report.warnings);
}

#[test]
fn a_paths_lines_are_in_the_file_of_its_function() {
    let project = Project::new();
    let mut options = project.files(&[
        "int even(int x) { return x & 6; }",
        "int even(int); int f(int x) {\n if (even(x) == 3)\n return 1;\n return 0; }",
    ]);
    options.functions.push("f".to_owned());
    let status = |line| ulpine_c::path(&options, &[line]).unwrap().goals[0].status;
    assert_eq!([status(3), status(4)], [Status::Impossible, Status::Reached]);
}
