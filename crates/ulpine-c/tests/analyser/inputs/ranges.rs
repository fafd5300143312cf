//! What `--range` makes of the verdicts and the witnesses.

use ulpine_c::{Coverage, Options, Report, Status};

use crate::case::holds_with;
use crate::project::{Project, check, remarks};

fn ranged(options: &mut Options, ranges: &[&str]) {
    options.ranges.extend(ranges.iter().map(|range| (*range).to_owned()));
}

#[track_caller]
fn holds_within(ranges: &[&str], text: &str) -> Report {
    holds_with(&format!("#include <assert.h>\n{text}"), |options| ranged(options, ranges))
}

#[test]
fn the_most_specific_pattern_wins_in_any_order() {
    let text = "struct state { float P[9][9]; float q[4]; };
        float trace(struct state *k, float dt) {
            float s = 0;
            for (int i = 0; i < 9; i++)
                s += k->P[i][i] * k->q[i & 3] / dt; // => float-overflow impossible, float-nan impossible, float-div-by-zero impossible
            assert(k->q[2] <= 1); // => assertion impossible
            assert(k->q[3] <= 1); // => assertion reached
            assert(k->P[3][4] <= 999); // => assertion reached
            assert(k->P[3][5] <= 1000); // => assertion impossible
            return s;
        }";
    let mut ranges = ["*=-1000..1000", "k->q[*]=-1..1", "k->q[3]=0..2", "dt=0.001..0.1"];
    let report = holds_within(&ranges, text);
    assert!(report.assumptions.contains(&"0.001 <= dt <= 0.1".to_owned()), "{report}");
    assert!(report.assumptions.iter().any(|it| it.starts_with("-1 <= k->q[*] <= 1")), "{report}");
    ranges.reverse();
    holds_within(&ranges, text);
}

#[test]
fn ends_are_included_and_nan_is_not() {
    holds_within(
        &["x=0..0.1", "y=-inf..1e300", "z=1e-60..0x1.8p1", "n=-2.5..2.5", "u=-5..0xff", "b=1..9"],
        "void f(float x, float y, float z, int n, unsigned long u, _Bool b, int which) {
            switch (which) {
            case 0: assert(x != 0.1f); break; // => assertion reached
            case 1: assert(x >= 0 && x <= 0.1f); break; // => assertion impossible
            case 2: assert(!__builtin_signbit(x)); break; // => assertion reached
            case 3: assert(y > -__builtin_inff()); break; // => assertion reached
            case 4: assert(y < __builtin_inff()); break; // => assertion impossible
            case 5: assert(z > 0 && z <= 3); break; // => assertion impossible
            case 6: assert(z != 3); break; // => assertion reached
            case 7: assert(n >= -2 && n <= 2 && u < 256 && b); break; // => assertion impossible
            case 8: assert(n != -2 || u != 255); break; // => assertion reached
            }
        }",
    );
}

#[test]
fn a_last_star_covers_all_beneath_it_but_alone_only_floats() {
    holds_within(
        &["*=1..2", "s->*=3..4", "v[*]=5..6", "g.*.x=7..8"],
        "struct in { int n; unsigned bits : 4; float *more; };
        struct out { struct in in[2]; };
        struct { struct { float x, y; } a, b; } g;
        void f(struct out *s, double *v, int n, float x) {
            assert(s->in[1].n >= 3 && s->in[0].bits <= 4 && s->in[1].more[5] >= 3); // => assertion impossible
            assert(v[17] >= 5 && g.b.x >= 7 && g.b.y <= 2 && x >= 1); // => assertion impossible
            assert(s[1].in[0].n == 3 || s[1].in[0].n == 4); // => assertion reached
            assert(n == 1 || n == 2); // => assertion reached
        }",
    );
}

#[test]
fn members_of_a_union_share_their_range() {
    holds_within(
        &["*=-1..1", "v.axis.y=100..200"],
        "typedef union { float array[3]; struct { float x, y, z; } axis; } vector;
        void f(vector v) {
            assert(v.array[1] >= 100 && v.axis.z <= 1); // => assertion impossible
            assert(v.axis.y < 150); // => assertion reached
        }",
    );
}

#[test]
fn each_result_and_each_volatile_read_has_its_range() {
    holds_within(
        &[
            "*=-1..1",
            "adc=1..4095",
            "gyro.*=-9..9",
            "level=50..60",
            "raw[*]=0..9",
            "raw[2]=0..99",
            "PORT->data=2..3",
        ],
        "struct v { float x; int y; };
        int adc(void); struct v gyro(void); float other(void);
        volatile float level; volatile int raw[4];
        struct port { volatile unsigned data; };
        #define PORT ((struct port *)0x40000000)
        int results(void) {
            assert(gyro().x <= 9 && gyro().y >= -9 && other() <= 1); // => assertion impossible
            assert(adc() == adc()); // => assertion reached
            return 1 / adc(); // => int-div-by-zero impossible
        }
        void by_pointer(void) {
            volatile float *p = &level;
            assert(*p >= 50 && level <= 60); // => assertion impossible
            assert(*p < 55); // => assertion reached
        }
        void by_index(unsigned i) {
            assert(raw[i & 3] <= 99 && raw[i & 1] <= 99 && raw[1] <= 9); // => assertion impossible
            assert(raw[i & 3] <= 9); // => assertion possible
        }
        unsigned device(void) { return 6 / PORT->data; } // => int-div-by-zero impossible",
    );
}

#[test]
fn a_range_holds_only_at_the_start_of_a_run() {
    holds_within(
        &["d=1..2", "gain=1..2"],
        "int gain; void configure(void);
        int inverse(int d) { return 1 / d; } // => int-div-by-zero reached
        int careless(int n) { return inverse(n); }
        int early(void) { return 1 / gain; } // => int-div-by-zero impossible
        int late(void) { configure(); return 1 / gain; } // => int-div-by-zero possible",
    );
}

#[test]
fn a_name_means_the_nearest_variable() {
    let project = Project::new();
    let mut options = project.files(&[
        "int other(void); static int gain; void set(int n) { gain = n; }
         int own(void) { return 1 / gain; }
         int both(void) { return other() + own(); }",
        "static int gain; void put(int n) { gain = n; }\n\n\nint other(void) { return 2 / gain; }",
    ]);
    let with = |options: &mut Options, range: &str| {
        options.ranges = vec![range.to_owned()];
        remarks(&check(options))
    };
    assert_eq!(with(&mut options, "b.c::gain=1..5"), ["2 int-div-by-zero"]);
    assert_eq!(with(&mut options, "a.c::gain=1..5"), ["4 int-div-by-zero"]);
    assert!(with(&mut options, "::gain=1..5").is_empty());
}

#[test]
fn witnesses_and_tests_keep_to_a_narrow_range() {
    let project = Project::new();
    let mut options = project.options(
        "int f(float a[8], int n) {
            float sum = 0;
            for (int i = 0; i < 8; i++) sum += a[i] * a[i];
            if (sum > 7.99e6f) return 1;
            if (sum < 7.85e6f) return 2;
            if (n > 7001) return 3;
            if (a[0] < 0) return 4;
            return 0;
        }",
    );
    ranged(&mut options, &["a[*]=990..1000", "n=7000..7002"]);
    let report = ulpine_c::tests(&options, Coverage::Statement, project.folder()).unwrap();
    let dead = report.goals.iter().filter(|goal| goal.status != Status::Reached);
    assert_eq!(
        Vec::from_iter(dead.map(|goal| (goal.line, goal.status))),
        [(7, Status::Impossible)]
    );
    let json = serde_json::to_value(&report.goals).unwrap();
    let decimals = json.as_array().unwrap().iter().filter_map(|goal| goal["decimals"].as_object());
    let values =
        decimals.flat_map(|all| all.values()).map(|it| it.as_str().unwrap().parse().unwrap());
    let values: Vec<f32> = values.collect();
    assert!(
        values.len() > 8 && values.iter().all(|it| (990.0..=1000.0).contains(it)),
        "{values:?}"
    );
    project.run("gcc -w -ffp-contract=off tests.c -lm");
    project.run("./a.out");
}

#[test]
fn a_range_that_an_assumption_contradicts_gets_a_warning() {
    let project = Project::new();
    let mut options = project.options("float f(float x) { return x; }");
    ranged(&mut options, &["x=0..1"]);
    options.assumptions.push("x > 5".to_owned());
    assert!(check(&options).warnings[0].starts_with("no input of `f` meets the assumptions"));
}
