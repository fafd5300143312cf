//! Faults that take millions of passes. Each count is held to the same loop in Rust.

use serde_json::{Value, json};
use ulpine_c::Kind;

use super::{finding, holds};

/// How many passes it takes until one gives `None`, that one included.
fn passes<T>(first: T, next: impl FnMut(&T) -> Option<T>) -> usize {
    std::iter::successors(Some(first), next).count()
}

fn total(calls: &Value) -> usize {
    let made = |call: &Value| {
        let cycle = ["length", "repeat"].map(|key| call["cycle"][key].as_u64());
        call["repeat"].as_u64().unwrap() + cycle[0].zip(cycle[1]).map_or(0, |(n, r)| n * (r - 1))
    };
    calls.as_array().unwrap().iter().map(made).sum::<u64>() as usize
}

const CLOCK: &str = "int main(void) {
        for (float now = 0.0f;;) {
            float next = now + 256.0f / 48000.0f;
            assert(next > now); // => assertion STATUS
            now = next;
        }
    }";

#[test]
fn a_clock_stalls() {
    let report = holds("--work 2e9", &CLOCK.replace("STATUS", "reached"));
    let count = passes(0f32, |now| Some(now + 256.0 / 48000.0).filter(|next| next > now));
    assert_eq!(count, 22_778_017);
    let expected = json!([{"inputs": {}, "repeat": count}]);
    assert_eq!(finding(&report, Kind::Assertion)["passes"], expected);
    assert!(report.to_string().contains("loop: 22,778,017 passes"), "{report}");
}

#[test]
fn a_long_run_keeps_to_the_budget() {
    holds("--work 1e8", &CLOCK.replace("STATUS", "unknown"));
}

#[test]
fn an_integrator_winds_up() {
    let report = holds(
        "--init start --step control --range wanted=0..1 --range measured=0..1 --work 2e9",
        "struct pi { double sum; };
         void start(struct pi *c) { c->sum = 0; }
         short control(struct pi *c, float wanted, float measured) {
             c->sum += 0.01 * (wanted - measured);
             return c->sum; // => float-to-int reached
         }",
    );
    let count = passes(0f64, |sum| Some(sum + 0.01).filter(|sum| *sum < 32768.0));
    let calls = &finding(&report, Kind::FloatToInt)["calls"];
    assert_eq!(calls[1]["inputs"], json!({"wanted": "0x1p+0", "measured": "0x0p+0"}));
    assert_eq!((calls.as_array().unwrap().len(), &calls[1]["repeat"]), (2, &json!(count)));
}

#[test]
fn a_cycle_may_alternate_its_inputs_or_its_steps() {
    let report = holds(
        "--step step --range x=-1..1",
        "static float last, travel;
         void step(float x) {
             travel += fabsf(x - last);
             last = x;
             assert(travel < 1e6f); // => assertion reached
         }",
    );
    assert!((500_001..=500_002).contains(&total(&finding(&report, Kind::Assertion)["calls"])));
    let report = holds(
        "--step take --step give",
        "static int held, turns;
         void take(void) { held = 1; }
         void give(void) { turns += held; held = 0; assert(turns < 300000); } // => assertion reached",
    );
    assert_eq!(total(&finding(&report, Kind::Assertion)["calls"]), 600_000);
}

#[test]
fn flat_code_follows_rings_libm_and_stubs() {
    let report = holds(
        "--range sensor=0..3 --work 1e9",
        "int sensor(void);
         int main(void) {
             float ring[3] = {0}, sum = 0;
             for (int at = 0;; at = (at + 1) % 3) {
                 ring[at] += sensor();
                 sum += expf(ring[at] * 0) + (ring[0] > 5000 ? 1 : 0);
                 assert(sum < 200000); // => assertion reached
             }
         }",
    );
    let count = passes(([0f32; 3], 0f32, 0), |&(mut ring, sum, at)| {
        ring[at] += 3.0;
        let sum = sum + 1.0 + f32::from(u8::from(ring[0] > 5000.0));
        (sum < 200_000.0).then_some((ring, sum, (at + 1) % 3))
    });
    let passes = &finding(&report, Kind::Assertion)["passes"];
    assert_eq!((total(passes), &passes[0]["inputs"]), (count, &json!({"sensor#1": 3})));
}

#[test]
fn nothing_is_reached_past_what_is_undefined_or_unknown() {
    holds(
        "--step step",
        "static int count; static int table[2];
         void step(void) {
             count++;
             table[count == 50000 ? 2 : 0] = 1; // => out-of-bounds reached
             assert(count != 100000); // => assertion unknown
         }",
    );
    holds(
        "--step step",
        "static float sum; static int count;
         void step(void) {
             sum += ++count == 50000 ? erff(sum) * 1e9f : 1;
             assert(sum != 100000); // => assertion unknown
         }",
    );
    holds(
        "--step step",
        "void __VERIFIER_assume(int); static int count;
         void step(void) {
             __VERIFIER_assume(++count != 50000);
             assert(count < 100000); // => assertion impossible
         }",
    );
}

#[test]
fn a_repeated_call_gets_its_buffer_filled_again() {
    // The sum would come to the limit if each call saw what the last had left.
    let report = holds(
        "--step step --range p[*]=0..1",
        "static float sum; static unsigned count;
         void step(float *p) {
             sum += p[0];
             p[0] += 1;
             assert(sum <= ++count || count > 1000000 || count == 0);
             assert(sum < 200000); // => assertion reached
         }",
    );
    let found = report.findings().filter(|goal| goal.kind == Kind::Assertion).count();
    assert_eq!((found, total(&finding(&report, Kind::Assertion)["calls"])), (1, 200_000));
}
