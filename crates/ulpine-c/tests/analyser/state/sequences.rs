//! What `--init` and `--step` mean, and the witnesses and tests that come of them.

use serde_json::json;
use ulpine_c::{Coverage, Kind, Report, Status};

use super::{bound, finding, holds, set};
use crate::project::Project;

#[test]
fn a_witness_is_a_sequence_of_calls_and_a_proof_holds_for_any_number() {
    let report = holds(
        "--init reset --step push --step pop",
        "struct stack { int depth; float items[4]; };
         void reset(struct stack *s) { s->depth = 0; }
         void push(struct stack *s, float x) {
             if (s->depth < 4) s->items[s->depth++] = x; // => out-of-bounds impossible
             assert(s->depth < 3); // => assertion reached
         }
         float pop(struct stack *s) {
             return s->depth ? s->items[--s->depth] : 0; // => out-of-bounds impossible
         }",
    );
    let calls = &finding(&report, Kind::Assertion)["calls"];
    assert_eq!(calls[0], json!({"function": "reset", "inputs": {}, "repeat": 1}));
    let push =
        json!({"function": "push", "inputs": {"x": "0x0p+0"}, "decimals": {"x": "0"}, "repeat": 3});
    assert_eq!(calls.as_array().unwrap()[1..], [push]);
    assert!(report.to_string().contains(" calls: reset()\n"), "{report}");
    assert!(report.to_html().contains("reset()"));
    let stored: Report = serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
    assert_eq!(stored, report);
}

#[test]
fn the_invariant_is_reported_in_the_users_names() {
    let report = holds(
        "--step turn --step get",
        "static struct { unsigned head; int data[8]; } ring;
         void turn(void) { if (++ring.head == 8) ring.head = 0; }
         int get(void) { return ring.data[ring.head]; } // => out-of-bounds impossible",
    );
    assert_eq!(bound(&report, "ring.head"), Some([0.0, 7.0]));
    assert!(report.to_string().contains("  0 <= ring.head <= 7\n"), "{report}");
}

#[test]
fn either_flag_may_come_alone() {
    let text = "int limit = 3, count;
         void setup(void) { assert(limit == 3); } // => assertion impossible";
    holds("--init setup", text);
    holds(
        "--step tick",
        "struct clock { int ticks; };
         void tick(struct clock *c) {
             assert(c->ticks >= 0); // => assertion impossible
             c->ticks = c->ticks == 5 ? 0 : c->ticks + 1;
             assert(c->ticks != 5); // => assertion reached
         }",
    );
}

#[test]
fn what_init_leaves_unset_is_an_input() {
    let report = holds(
        "--init start --step step --range p->gain=1..2",
        "struct p { float gain, twice; int mode; };
         void start(struct p *p) { p->twice = 2 * p->gain; }
         void step(struct p *p) {
             assert(p->twice <= 4); // => assertion impossible
             assert(p->mode != 7); // => assertion reached
         }",
    );
    assert_eq!(finding(&report, Kind::Assertion)["calls"][0]["inputs"]["p->mode"], 7);
}

#[test]
fn buffers_and_structs_are_new_at_each_call() {
    holds(
        "--init start --step step --range in[*]=0..1 --range v.*=0..1",
        "struct s { float last, x, y; int seen; };
         struct v { float x; }; struct reading { float y; };
         void start(struct s *s) { s->seen = 0; }
         void step(struct s *s, const float *in, float *out, struct v v, struct reading *r) {
             assert(in[1] <= 1 && v.x >= 0); // => assertion impossible
             if (s->seen) {
                 assert(in[0] == s->last); // => assertion reached
                 assert(v.x == s->x); // => assertion reached
                 assert(r->y == s->y); // => assertion reached
                 assert(out[0] == 5); // => assertion reached
             }
             *s = (struct s){in[0], v.x, r->y, 1};
             out[0] = 5;
         }",
    );
}

#[test]
fn a_kept_argument_is_not_taken_for_a_later_one() {
    holds(
        "--step step --unwind 10",
        "static int *kept, calls;
         void step(int *p) {
             if (calls < 30) calls++;
             *p = calls;
             if (calls == 25) kept = p;
             if (calls == 27) assert(*kept == 27); // => assertion possible
         }",
    );
}

#[test]
fn the_solvers_model_reaches_the_buffer_of_the_right_call() {
    holds(
        "--step arm --step fire",
        "static int armed;
         void arm(int a, int b) { armed = a == 123456 && b == 654321; }
         void fire(const int *code) { assert(!armed || code[2] != 987654); } // => assertion reached",
    );
}

#[test]
fn assumptions_hold_at_each_call_and_init_may_return_the_state() {
    holds(
        "--init make --step add --assume size>0&&size<9 --assume n>=0&&n<3",
        "struct c { int at, size; };
         struct c make(int size) { return (struct c){0, size}; }
         void add(struct c *c, int n) {
             c->at = (c->at + n) % c->size; // => int-div-by-zero impossible, int-overflow impossible
             assert(c->at != 7); // => assertion reached
         }",
    );
}

#[test]
fn the_state_is_shared_across_files() {
    let project = Project::new();
    let record = "struct s { int d; };";
    let mut options = project.files(&[
        &format!("{record} void start(struct s *s) {{ s->d = 2; }}"),
        &format!("{record} int step(struct s *s) {{ return 8 / s->d; }}"),
    ]);
    set(&mut options, "--init start --step step");
    let report = crate::project::check(&options);
    assert!(report.is_decided() && report.findings().next().is_none(), "{report}");
}

#[test]
fn wrong_names_are_errors() {
    let project = Project::new();
    let error = |flags: &str| {
        let mut options = project.files(&[
            "int level; void start(void) {} static void step(float x) {} void g(void) { step(1); }",
            "static void step(void) {} void z(_Complex float c) { step(); }",
        ]);
        set(&mut options, flags);
        project.local(ulpine_c::check(&options, Kind::DEFAULT_CHECKS).unwrap_err())
    };
    assert!(error("--init strat").starts_with("--init: no function named `strat` is defined; try"));
    assert!(error("--init strat").contains("start"));
    assert!(error("--step step").contains("`step` is defined in both a.c and b.c"));
    assert!(error("--step z").contains("`c` of `z` has a type that is not modelled"));
    assert!(error("--step g --function start").contains("cannot go with --init or --step"));
    assert!(error("--step g --range level=0..1").contains("it starts from its initialiser"));
}

#[test]
fn sequences_become_tests_that_pass() {
    let project = Project::new();
    let mut options = project.options(
        "struct v { float x, y; };
         struct f { const float *gains; float *past; int count; float clock; };
         int sensor(void);
         void start(struct f *f, const float *gains, float *past) {
             *f = (struct f){gains, past, 0, 0};
             past[0] = 0;
         }
         float step(struct f *f, struct v v, float *block) {
             block[0] = f->gains[1] * block[0] + v.y;
             if (sensor() == 3 && f->past[0] > 2) f->count = 0;
             f->past[0] = block[0];
             if (f->count < 100000) f->count++;
             if (f->count == 70000) return -1;
             return block[0];
         }
         struct v peek(const struct f *f) { return (struct v){f->past[0], f->count == 5 ? 1 : 2}; }",
    );
    set(&mut options, "--init start --step step --step peek --range *=-4..4 --work 5e8");
    let report = ulpine_c::tests(&options, Coverage::Statement, project.folder()).unwrap();
    assert!(report.goals.iter().all(|goal| goal.status == Status::Reached), "{report}");
    for compiler in ["clang -O2", "gcc --coverage"] {
        project.run(&format!("{compiler} -Wall -Werror -ffp-contract=off tests.c -o tests -lm"));
        assert_eq!(project.run("./tests"), "0 failed\n");
    }
    let text = std::fs::read_to_string(project.folder().join("tests.c")).unwrap();
    assert!(
        text.contains("for (long long") && text.contains("ulpine_same(ulpine_result"),
        "{text}"
    );
}
