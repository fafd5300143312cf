//! Patterns in `ulpine.toml`, and what is said of one that is wrong.

use ulpine_c::{Error, Kind, Options, Report};

use crate::project::{Project, by_work, remarks};

const SOURCE: &str = "struct state { float q[4]; int mode; union { unsigned u; float f; }; };
    const float top = 3; float read_adc(void);
    float f(struct state *k, int n) { float x = 1 / k->q[1] + 1 / n; return x + read_adc() / top; }
    float g(struct state *k, int n) { return 1 / k->q[1]; }
    int h(int n) { return 1 / n; }";

fn configured(project: &Project, settings: &str, ranges: &[&str]) -> Result<Report, Error> {
    project.write("a.c", SOURCE);
    let path = project.write("ulpine.toml", format!("files = ['a.c']\n{settings}"));
    let mut options = by_work(Options::from_config(path)?);
    options.ranges.extend(ranges.iter().map(|range| (*range).to_owned()));
    ulpine_c::check(&options, &[Kind::FloatDivByZero, Kind::IntDivByZero])
}

#[test]
fn a_wrong_pattern_is_explained() {
    for (range, message) in [
        ("n", "write it as PATTERN=LO..HI"),
        ("=1..2", "write it as PATTERN=LO..HI"),
        ("n=1...2", "write it as PATTERN=LO..HI"),
        ("n=1..", "an end is missing"),
        ("n=0..MAX", "`MAX` is not a number"),
        ("n=0..nan", "`nan` is not a number"),
        ("n=0..1e999999999", "`1e999999999` is not a number"),
        ("n=2..1", "the range is empty: 2 is above 1"),
        ("n=0.1..0.9", "no value of `n`'s type is in the range"),
        (
            "k->*=0.1..0.9",
            "no value of `k->mode`'s type is in the range; give it a range of its own",
        ),
        ("k->q=0..1", "no input is named `k->q`; the nearest are `k->q[*]`"),
        ("k.mode=0..1", "no input is named `k.mode`; the nearest are `k->mode`"),
        ("k->q[4]=0..1", "no input is named `k->q[4]`; the nearest are `k->q[*]`"),
        ("k->f=0..1", "no input is named `k->f`; the nearest are `k->u`"),
        ("read_abc=0..1", "no input is named `read_abc`; the nearest are `read_adc`"),
        ("read_adc#2=0..1", "a range holds for each call or read, so write `read_adc`"),
        ("read_*=0..1", "`read_*` is not a pattern"),
        ("k->q[é=0..1", "`k->q[é` is not a pattern"),
        ("top=0..1", "`top` is no input, since it is a constant"),
        ("h=0..1", "`h` is no input, since the function has a body"),
    ] {
        let error = configured(&Project::new(), "", &[range]).unwrap_err().to_string();
        assert!(error.starts_with(&format!("--range '{range}': {message}")), "{error}");
    }
}

#[test]
fn the_file_has_ranges_for_all_functions_and_for_each() {
    let settings = "[ranges]\n'k->*' = [1, 2]\nn = [1, inf]
        [function.g.ranges]\n'k->q[*]' = [0, 1]
        [function.h.ranges]\nn = [-1, 0]";
    let report = configured(&Project::new(), settings, &[]).unwrap();
    assert_eq!(remarks(&report), ["4 float-div-by-zero", "5 int-div-by-zero"]);
    assert!(report.warnings.is_empty(), "{report}");
    assert!(report.assumptions.iter().any(|it| it.starts_with("in g, 0 <= k->q[*] <= 1")));

    let replaced = configured(&Project::new(), settings, &["n=0..5"]).unwrap();
    assert!(remarks(&replaced).contains(&"3 int-div-by-zero".to_owned()));
    assert!(!replaced.assumptions.contains(&"1 <= n <= inf".to_owned()));
}

#[test]
fn a_range_in_the_file_may_be_about_another_source() {
    let project = Project::new();
    project.write("b.c", "float b(float volts) { return volts; }");
    let report = configured(&project, "ranges = { volts = [0, 1] }", &[]).unwrap();
    assert!(report.warnings[0].contains("no input is named `volts`"), "{report}");
    for (settings, message) in [
        ("ranges = { vols = [0, 1] }", "2: the range of `vols`: no input is named"),
        ("ranges = { n = [0, 'TOP'] }", "2: the range of `n`: `TOP` is not a number"),
        (
            "[function.h.ranges]\n'k->*' = [0, 1]",
            "3: the range of `k->*`: no input of `h` is named",
        ),
    ] {
        let error = project.local(configured(&project, settings, &[]).unwrap_err());
        assert!(error.starts_with(&format!("ulpine.toml:{message}")), "{error}");
    }
}
