//! Which findings a report leads with, which it takes together and which it folds.

use serde_json::{Value, json};
use ulpine_c::{Goal, Kind, Report};

use crate::project::{Project, check};

fn report(text: &str) -> (Report, String) {
    let project = Project::new();
    let report = check(&project.options(text));
    let text = project.local(&report);
    (report, text)
}

fn find<'r>(report: &'r Report, function: &str, kind: Kind) -> &'r Goal {
    let own = report.findings().filter(|goal| goal.function == function && goal.kind == kind);
    own.min_by_key(|goal| goal.rank).unwrap_or_else(|| panic!("no {kind} in {function}"))
}

/// The functions, by the rank of their first findings.
fn order(report: &Report) -> Vec<&str> {
    let mut findings: Vec<_> = report.findings().collect();
    findings.sort_by_key(|goal| goal.rank);
    let mut names = Vec::new();
    for goal in findings {
        names.extend((!names.contains(&&*goal.function)).then_some(&*goal.function));
    }
    names
}

const ORBIT: &str = "
float sum(float a, float b) { return a + b; }
float square(float a) { return a * a; }
float ratio(float a, float b) { return a / b; }
struct point { float x, y, z; };
float drift(const struct point *p, float gain) {
    float r2 = p->x * p->x + p->y * p->y + p->z * p->z;
    float r6 = r2 * r2 * r2;
    return gain * (r6 - r6);
}
int counter;
void count(void) { counter++; }
";

#[test]
fn an_overflow_at_the_radius_of_the_earth_leads() {
    let (report, text) = report(ORBIT);
    assert_eq!(order(&report), ["drift", "ratio", "count", "square", "sum"]);
    let first = json!(find(&report, "drift", Kind::FloatOverflow));
    assert_eq!(
        (&first["rank"], &first["line"], &first["extremity"]),
        (&json!(1), &json!(8), &json!(7))
    );
    assert!(text.starts_with("a.c:8:24: warning: a finite value can overflow"), "{text}");
    let mut ranks: Vec<_> = report.findings().map(|goal| goal.rank.unwrap()).collect();
    ranks.sort_unstable();
    assert_eq!(ranks, Vec::from_iter(1..=ranks.len() as u32));
}

#[test]
fn overflows_are_ranked_on_a_scale() {
    let power = |n: usize| format!("float p{n}(float x) {{ return x{}; }}\n", " * x".repeat(n - 1));
    let (report, _) = report(&[2, 3, 5, 6, 8, 13].map(power).concat());
    assert_eq!(order(&report), ["p13", "p8", "p6", "p5", "p3", "p2"]);
}

#[test]
fn what_is_not_plain_from_the_line_comes_first() {
    let (report, _) = report(
        "int table[8];
        static int pick(int i) { return table[i]; }
        int at(int i) { return table[i]; }
        float ratio(float a, float b) { return a / b; }
        int off_by_one(int i) { return i > 8 ? 0 : table[i]; }
        float pole(float x) { return 1 / (x - 4); }
        int always(int n) { int zero = 0; return 7 / zero + (n & 1); }",
    );
    assert_eq!(order(&report), ["always", "off_by_one", "pole", "at", "ratio", "pick"]);
    let trigger = |function, kind| json!(find(&report, function, kind))["trigger"].clone();
    assert_eq!(trigger("always", Kind::IntDivByZero), "any-input");
    assert_eq!(trigger("off_by_one", Kind::OutOfBounds), "narrow");
    assert_eq!(trigger("at", Kind::OutOfBounds), "unchecked");
}

#[test]
fn an_overflow_that_takes_many_large_inputs_comes_late() {
    let (report, _) = report(
        "float product(float a, float b, float c, float d, float e, float f) { return a * b * c * d * e * f; }
        int slope(int rise, int from, int to) { return (rise & 7) / ((to & 7) - (from & 7)); }",
    );
    assert_eq!(order(&report), ["slope", "product"]);
    assert_eq!(json!(find(&report, "slope", Kind::IntDivByZero))["trigger"], "zeros");
}

#[test]
fn what_follows_from_a_fault_is_in_its_group() {
    let (report, text) = report(ORBIT);
    let [overflow, nan] =
        [Kind::FloatOverflow, Kind::FloatNan].map(|it| find(&report, "drift", it));
    assert_eq!((nan.line, &nan.group), (9, &overflow.group));
    assert!(text.contains(" also: float-nan at line 9\n") && !text.contains("a.c:9:"), "{text}");
    assert_ne!(find(&report, "ratio", Kind::FloatDivByZero).group, overflow.group);
}

#[test]
fn divisions_share_a_group_only_if_they_share_a_divisor() {
    let (report, _) = report(
        "void f(float *out, float x, float y, float n, float m) {
            out[0] = x / n;
            out[1] = y / n;
            out[2] = y / m;
        }",
    );
    let divisions = report.findings().filter(|goal| goal.kind == Kind::FloatDivByZero);
    let groups: Vec<_> = divisions.map(|goal| goal.group.as_ref().unwrap()).collect();
    assert!(groups.len() == 3 && groups[0] == groups[1] && groups[1] != groups[2], "{groups:?}");
}

#[test]
fn what_needs_extreme_inputs_is_one_line_unless_all_is_shown() {
    let (mut report, text) = report("float f(float a, float b) {\n return a * a + b;\n}");
    let expected = "a.c:2:11: warning: 3 findings in `f`, found only with extreme inputs; \
                    the mildest has a = ";
    assert!(text.starts_with(expected), "{text}");
    assert!(text.contains("e19 [float-overflow, float-nan]\n`--show-all`"), "{text}");
    assert!(report.to_html().contains("Found only with extreme inputs"));
    let sarif: Value = serde_json::from_str(&report.to_sarif()).unwrap();
    let results = sarif["runs"][0]["results"].as_array().unwrap();
    assert_eq!(results.len(), 3);
    assert!(results.iter().all(|it| it["rank"].is_u64() && it["properties"]["group"].is_string()));

    report.set_show_all(true);
    assert_eq!(report.to_string().matches(" with: ").count(), 3);
    assert!(!report.to_html().contains("Found only with extreme inputs"));
}

#[test]
fn only_the_inputs_that_matter_are_shown() {
    let (mut report, text) = report(
        "int f(unsigned char idle, int mode, unsigned char other, unsigned divisor) {
            return mode == 3 ? 100 / divisor : idle + other;
        }",
    );
    assert!(text.contains(" with: mode = 3\n       divisor = 0\n\n"), "{text}");
    assert_eq!(find(&report, "f", Kind::IntDivByZero).inputs().count(), 4);
    report.set_show_all(true);
    assert!(report.to_string().contains("idle = 0"));
}

#[test]
fn a_helper_is_shown_with_the_caller_that_takes_it_out_of_range() {
    let (report, text) = report(
        "static float square(float x) { return x * x; }
static float twice(float x) { return square(x); }
float energy(float r) { return twice(r * r * r); }",
    );
    let goal = find(&report, "square", Kind::FloatOverflow);
    assert_eq!((goal.entry.as_deref(), goal.rank), (Some("energy"), Some(1)));
    assert_eq!(json!(goal)["stack"][1]["function"], "twice");
    let calls = "  via: `twice`, called at a.c:3:32\n       `square`, called at a.c:2:38\n";
    assert!(text.contains(calls), "{text}");
}

#[test]
fn a_long_report_gives_the_later_findings_one_line_each() {
    let function = |n| format!("unsigned f{n}(unsigned d) {{ return {n} / d; }}\n");
    let (_, text) = report(&(1..=40).map(function).collect::<String>());
    assert_eq!((text.matches(" with: ").count(), text.matches(", with d = 0 [").count()), (30, 10));
}

#[test]
fn a_value_that_a_range_allows_is_never_extreme() {
    let project = Project::new();
    let mut options =
        project.options("float f(float x, float k, float g) { return g ? x * x : k; }");
    options.ranges = ["x=0..1e30", "k=5..10"].map(String::from).into();
    let text = project.local(check(&options));
    assert!(
        text.contains(" with: x = ") && !text.contains("extreme") && !text.contains(" k = "),
        "{text}"
    );
}

#[test]
fn a_fault_in_a_loop_gets_a_short_witness() {
    let project = Project::new();
    let options = project.options(
        "void add(const float *a, const float *b, float *sum, unsigned n) {
            while (n-- > 0) *sum++ = *a++ + *b++;
        }",
    );
    let kinds = [Kind::FloatOverflow, Kind::FloatNan];
    let report = ulpine_c::check(&options, &kinds).unwrap();
    for kind in kinds {
        assert!(find(&report, "add", kind).inputs().count() <= 5, "{kind}");
    }
}

#[test]
fn a_range_around_zero_does_not_make_a_tiny_value_ordinary() {
    let text = |range: &str| {
        let project = Project::new();
        let mut options = project.options("float inverse(float x) { return x == 0 ? 0 : 1 / x; }");
        options.ranges.push(range.to_owned());
        check(&options).to_string()
    };
    assert!(text("x=-1..1").contains("found only with extreme inputs"));
    let expected = text("x=0..1e-30");
    assert!(expected.contains("[float-overflow]") && !expected.contains("extreme"), "{expected}");
}
