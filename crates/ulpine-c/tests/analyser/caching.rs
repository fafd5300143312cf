//! A run with a cache gives the report of one without, whatever has changed since it was filled.

use std::collections::BTreeMap;
use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use ulpine_c::{Options, Report, Status};

use crate::project::{Project, check};

/// The report, and how many files and goals came from the cache.
fn run(project: &Project, options: &Options) -> (Report, [u64; 2]) {
    let (mut options, counts) = (options.clone(), Arc::new(Mutex::new(BTreeMap::new())));
    let told = counts.clone();
    options.cache = Some(project.folder().join("cache"));
    options.statistics = Some(Arc::new(move |name, count| {
        told.lock().unwrap().insert(name.to_owned(), count);
    }));
    let report = check(&options);
    let counts = counts.lock().unwrap();
    (report, ["cached-files", "cached-goals"].map(|name| counts[name]))
}

/// Fills the cache, makes a change that alters the report, and gives what was reused all the same.
#[track_caller]
fn survives(
    project: &Project,
    mut options: Options,
    change: impl FnOnce(&mut Options),
) -> [u64; 2] {
    let (before, _) = run(project, &options);
    change(&mut options);
    let (after, reused) = run(project, &options);
    assert_eq!(after, check(&options));
    assert_ne!(after.goals, before.goals, "the change makes no difference");
    reused
}

/// The same for files `a.c`, `b.c` and so on, the last of which is replaced or added.
#[track_caller]
fn survives_edit(files: &[&str], last: &str) -> [u64; 2] {
    let project = Project::new();
    let edited = [&files[..files.len() - 1], &[last]].concat();
    survives(&project, project.files(files), |options| *options = project.files(&edited))
}

const CALLER: &str = "unsigned d(void);\nunsigned f(unsigned x) { return x / d(); }";
const OTHER: &str = "float g(float x) { return 1 / x; }";

#[test]
fn a_second_run_reuses_everything() {
    for source in [
        include_str!("c/firmware.c"),
        include_str!("c/bit_fields.c"),
        include_str!("c/anomalies.c"),
    ] {
        let project = Project::new();
        let options = project.options(source);
        let ((first, cold), (second, warm)) = (run(&project, &options), run(&project, &options));
        assert_eq!((cold, warm), ([0, 0], [1, first.goals.len() as u64]));
        assert_eq!(first, second);
    }
}

#[test]
fn a_stored_tree_gives_the_verdicts_of_a_fresh_one() {
    let project = Project::new();
    let marked = "#pragma pack(1)\nstruct p { char c; int i; };\n#pragma STDC FP_CONTRACT OFF\n\
                  int z(int n) { return n / (sizeof(struct p) - 5); }\n";
    let mut options = project.options([include_str!("c/unmodelled.c"), marked].concat());
    options.assumptions.push("n > 0".to_owned());
    assert_eq!(survives(&project, options, |options| options.work = Some(1)), [1, 0]);
    let mut options = project.options([include_str!("c/unmodelled.c"), marked].concat());
    run(&project, &options);
    options.unwind = 100;
    assert_eq!(run(&project, &options), (check(&options), [1, 0]));
}

#[test]
fn a_callee_counts_and_a_stranger_does_not() {
    let files = [CALLER, OTHER, "unsigned d(void) { return 1; }"];
    assert_eq!(survives_edit(&files, "unsigned d(void) { return 0; }"), [2, 4]);
}

#[test]
fn a_definition_that_appears_counts() {
    survives_edit(&[CALLER, OTHER], "unsigned d(void) { return 1; }");
}

#[test]
fn a_caller_counts_only_where_it_is_asked() {
    let helper = "int at(const int *p, int i) { return p[i & 3]; }";
    let caller = |size| {
        format!(
            "int at(const int *, int);\nint f(int i) {{ int a[{size}] = {{0}}; return at(a, i); }}"
        )
    };
    assert_eq!(survives_edit(&[helper, &caller(4)], &caller(2)), [1, 0]);
    let caller = |n| format!("float g(float);\nfloat f(void) {{ return g({n}); }}");
    assert_eq!(survives_edit(&[OTHER, &caller(1)], &caller(2)), [1, 4]);
}

#[test]
fn a_global_of_another_file_counts() {
    let user = "extern const unsigned k;\nunsigned f(void) { return 1 / k; }";
    survives_edit(&[user, "const unsigned k = 1;"], "const unsigned k = 0;");
}

#[test]
fn a_handler_in_another_file_counts() {
    let user = "unsigned k;\nunsigned f(void) { k = 1; return 1 / k; }";
    let handler = |name| {
        format!("extern unsigned k;\nunsigned j;\nvoid TIM2_IRQHandler(void) {{ {name} = 0; }}")
    };
    survives_edit(&[user, &handler("j")], &handler("k"));
}

#[test]
fn a_rounding_mode_that_another_file_sets_counts() {
    let user =
        "int f(void) { volatile int n = 0; float x = 1; x += 0x1p-30f; return 1 / (x == 1); }";
    let setter =
        "#include <fenv.h>\nint f(void);\nint g(void) { fesetround(FE_UPWARD); return f(); }";
    survives_edit(&[user, OTHER], setter);
}

#[test]
fn a_header_counts_whether_it_changes_appears_or_hides_another() {
    let source = "#include \"d.h\"\n#if __has_include(<extra.h>)\n#undef D\n#define D 0\n#endif\n\
                  #define NAME \"e.h\"\n#include NAME\nunsigned f(unsigned x) { return x / (D * E); }";
    for (name, text) in [
        ("second/d.h", "#define D 0"),
        ("first/d.h", "#define D 0"),
        ("missing/d.h", "#define D 0"),
        ("d.h", "#define D 0"),
        ("second/extra.h", ""),
        ("first/e.h", "#define E 0"),
        ("e.h", "#define E 0"),
        ("system/s.h", "#define E 0"),
    ] {
        let project = Project::new();
        project.write("first/other.h", "");
        project.write("second/d.h", "#define D 1");
        project.write("second/e.h", "#include <s.h>");
        project.write("system/s.h", "#define E 1");
        let mut options = project.options(source);
        for (flag, folder) in
            [("-I", "missing"), ("-I", "first"), ("-I", "second"), ("-isystem", "system")]
        {
            options.flags.push(format!("{flag}{}", project.folder().join(folder).display()));
        }
        run(&project, &options);
        assert_eq!(run(&project, &options).1[0], 1);
        assert_eq!(
            survives(&project, options, |_| drop(project.write(name, text))),
            [0, 0],
            "{name}"
        );
    }
}

#[test]
fn the_flags_and_the_options_count() {
    let source = "#ifndef D\n#define D 1\n#endif\nint f(int x) { return x / D + (long)x * 4 / 8; }";
    let changes: [fn(&mut Options); 4] = [
        |options| options.flags.push("-DD=0".to_owned()),
        |options| options.target = Some("armv7m-none-eabi".to_owned()),
        |options| options.assumptions.push("x == 1".to_owned()),
        |options| options.params.push("D:int".parse().unwrap()),
    ];
    for change in changes {
        let project = Project::new();
        assert_eq!(survives(&project, project.options(source), change), [0, 0]);
    }
}

#[test]
fn a_file_that_tells_the_time_is_never_kept() {
    let project = Project::new();
    let options = project.options("int f(void) { return sizeof __TIME__; }");
    run(&project, &options);
    assert_eq!(run(&project, &options).1, [0, 0]);
}

#[test]
fn a_damaged_entry_is_not_trusted_and_is_mended() {
    let project = Project::new();
    let options = project.options(OTHER);
    let (expected, _) = run(&project, &options);
    let entries = fs::read_dir(project.folder().join("cache")).unwrap();
    let entries: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    type Damage = fn(Vec<u8>, &[u8]) -> Vec<u8>;
    let damages: [Damage; 4] = [
        |_, _| Vec::new(),
        |own, _| own[..own.len() / 2].to_vec(),
        |_, other| other.to_vec(),
        |mut own, _| {
            let at = own
                .windows(8)
                .position(|it| it == b"\"line\":1")
                .map_or(own.len() / 2, |at| at + 7);
            own[at] ^= 2;
            own
        },
    ];
    for damage in damages {
        let [a, b] = [0, 1].map(|at| fs::read(&entries[at]).unwrap());
        fs::write(&entries[0], damage(a.clone(), &b)).unwrap();
        fs::write(&entries[1], damage(b, &a)).unwrap();
        assert_eq!(run(&project, &options), (expected.clone(), [0, 0]));
    }
    assert_eq!(run(&project, &options), (expected, [1, 4]));
}

#[test]
fn what_an_interrupt_cuts_short_is_not_kept() {
    let project = Project::new();
    let (options, stop) = (project.options(OTHER), Arc::new(AtomicBool::new(false)));
    let mut stopped = options.clone();
    stopped.stop = Some(stop.clone());
    stopped.progress = Some(Arc::new(move |_, known| stop.store(known > 0, Ordering::Relaxed)));
    assert!(run(&project, &stopped).0.goals.iter().all(|goal| goal.status == Status::Unknown));
    assert_eq!(run(&project, &options), (check(&options), [1, 0]));
}

#[test]
fn runs_may_share_a_cache() {
    let project = Project::new();
    let options = project.files(&[CALLER, OTHER]);
    let expected = check(&options);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| (0..2).for_each(|_| assert_eq!(run(&project, &options).0, expected)));
        }
    });
}

#[test]
fn a_cache_that_cannot_be_a_folder_is_an_error() {
    let project = Project::new();
    let mut options = project.options(OTHER);
    options.cache = Some(options.files[0].clone());
    let error = ulpine_c::check(&options, options.default_checks()).unwrap_err();
    assert!(project.local(error).starts_with("the cache a.c: cannot make this folder"));
}
