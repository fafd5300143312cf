//! The limits on work and on total time, and what a run tells of itself.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ulpine_c::{Coverage, Kind, Options, Report, Status};

use crate::project::{Project, check, remarks};

/// Asks for the factors of the prime 2^107 - 1, which no engine rules out.
const HARD: &str = "int hard(unsigned long long a, unsigned long long b) {
    if (a > 1 && b > 1 && (unsigned __int128)a * b == ((unsigned __int128)1 << 107) - 1)
        return 1;
    return 0;
}";

const EASY: &str = "static float scale(float x, int n) { return n > 3 ? x * n : x / n; }
    float near(float x) { if (x * x == 6.25f && x < 0) return scale(x, 0); return 1 / x; }
    int sum(const int *p, int n) { int s = 0; for (int i = 0; i < n; i++) s += p[i & 3]; return s; }
    int mix(int a, int b) { return a * 31 + b == 1000003 && a > b ? a / (b - 2) : a << (b & 31); }";

const FOR_EVER: Duration = Duration::from_secs(1 << 40);

fn reasons(report: &Report) -> Vec<&str> {
    let mut reasons: Vec<_> = report.goals.iter().filter_map(|it| it.reason.as_deref()).collect();
    reasons.dedup();
    reasons
}

/// Runs a job while other threads keep every core busy.
fn under_load<T>(job: impl FnOnce() -> T + Send) -> T
where
    T: Send,
{
    std::thread::scope(|scope| {
        let job = Arc::new(scope.spawn(job));
        let threads = std::thread::available_parallelism().map_or(2, usize::from);
        let spin = |_| {
            let job = job.clone();
            scope.spawn(move || {
                while !job.is_finished() {
                    std::hint::spin_loop();
                }
            })
        };
        Vec::from_iter((0..threads).map(spin)).into_iter().for_each(|it| it.join().unwrap());
        Arc::into_inner(job).unwrap().join().unwrap()
    })
}

#[test]
fn work_gives_the_same_report_with_any_jobs_and_under_any_load() {
    let project = Project::new();
    let mut options = project.files(&[HARD, EASY]);
    options.work = Some(100_000_000);
    let run = |jobs, total_timeout| {
        let mut options = options.clone();
        (options.jobs, options.total_timeout) = (jobs, total_timeout);
        let tests = ulpine_c::tests(&options, Coverage::Mcdc, project.folder()).unwrap();
        let text = std::fs::read_to_string(project.folder().join("tests.c")).unwrap();
        (serde_json::to_string(&[check(&options), tests]).unwrap(), text)
    };
    let alone = run(1, None);
    assert!(alone.0.contains("the work limit was reached"), "{}", alone.0);
    assert_eq!(under_load(|| run(4, None)), alone);
    assert_eq!(run(3, Some(FOR_EVER)), alone);
}

#[test]
fn a_timeout_that_is_set_applies_beside_work() {
    let project = Project::new();
    let mut options = project.options(HARD);
    (options.work, options.timeout) = (Some(u64::MAX), Duration::from_millis(20));
    assert_eq!(reasons(&check(&options)), ["the time limit was reached"]);
}

#[test]
fn only_shards_with_the_same_limits_merge() {
    let project = Project::new();
    let shard = |shard: &str, adjust: fn(&mut Options)| {
        let mut options = project.options("int f(void) { return 1; }");
        options.shard = shard.parse().ok();
        adjust(&mut options);
        (shard.to_owned(), check(&options))
    };
    let first = shard("1/2", |_| {});
    let merges = |adjust| Report::merge([first.clone(), shard("2/2", adjust)]).is_ok();
    assert!(merges(|options| options.jobs = 3));
    assert!(!merges(|options| options.work = Some(5_000_000)));
    assert!(!merges(|options| options.total_timeout = Some(FOR_EVER)));
    // With work alone, the default of 10 seconds does not apply.
    assert!(!merges(|options| options.keep_timeout = true));
}

#[test]
fn with_a_total_limit_the_cheap_goals_do_not_wait_for_a_hard_one() {
    let project = Project::new();
    let mut options = project.files(&[HARD, "int later(int x) { return -x; }"]);
    (options.work, options.jobs, options.total_timeout) = (Some(u64::MAX), 1, Some(FOR_EVER));
    let stop = Arc::new(AtomicBool::new(false));
    options.stop = Some(stop.clone());
    options.progress = Some(Arc::new(move |done, known| {
        stop.fetch_or(done + 1 == known, Relaxed);
    }));
    let report = check(&options);
    assert_eq!(remarks(&report), ["1 int-overflow", "3 statement?"]);
    assert_eq!(reasons(&report), ["the run was interrupted"]);
}

#[test]
fn the_total_limit_ends_a_goal_that_has_no_other() {
    let project = Project::new();
    let mut options = project.options(HARD);
    let stop = Arc::new(AtomicBool::new(false));
    (options.work, options.stop) = (Some(u64::MAX), Some(stop.clone()));
    // The limit grows until this machine reads the file within it.
    let run = |doublings: u32| {
        options.total_timeout = Some(Duration::from_millis(500 << doublings));
        ulpine_c::tests(&options, Coverage::Statement, project.folder()).unwrap()
    };
    let report = (0..).map(run).find(|report| !report.goals.is_empty()).unwrap();
    assert_eq!(reasons(&report), ["the total time limit was reached"]);
    let json = serde_json::to_value(&report).unwrap();
    assert!(json["timed_out"] == true && json.get("interrupted").is_none(), "{json}");
    assert!(!stop.load(Relaxed));
    project.run("gcc tests.c");
    project.run("./a.out");
}

#[test]
fn a_file_that_there_is_no_time_for_is_named_and_is_no_failure() {
    let project = Project::new();
    let mut options = project.files(&[HARD, EASY]);
    (options.total_timeout, options.functions) = (Some(Duration::ZERO), vec!["mix".into()]);
    let report = check(&options);
    assert!(report.goals.is_empty() && report.failures().count() == 0 && !report.is_decided());
    let text = project.local(&report);
    assert!(text.contains("limit was reached before 2 files could be read: a.c, b.c."), "{text}");
    let stored = Report::read_all(&serde_json::to_vec(&report).unwrap()).unwrap();
    assert_eq!(stored, [report]);
}

#[test]
fn statistics_count_the_goals_and_time_each_phase() {
    let project = Project::new();
    let mut options = project.options("int f(int x) { return x > 0 ? 1 / x : -x; }");
    let (plain, counts) = (check(&options), Arc::new(Mutex::new(BTreeMap::new())));
    let told = counts.clone();
    options.statistics = Some(Arc::new(move |name, count| {
        assert_eq!(told.lock().unwrap().insert(name.to_owned(), count as usize), None);
    }));
    assert_eq!(ulpine_c::check(&options, Kind::DEFAULT_CHECKS).unwrap(), plain);
    let counts = counts.lock().unwrap();
    let proved = plain.goals.iter().filter(|goal| goal.status == Status::Impossible).count();
    let found = ["files", "goals", "impossible", "unknown"].map(|name| counts[name]);
    assert_eq!(found, [1, plain.goals.len(), proved, 0]);
    for phase in ["listing", "parsing", "lowering", "sampling", "solving", "reporting"] {
        assert!(counts.contains_key(&format!("{phase}-ms")), "{counts:?}");
    }
}
