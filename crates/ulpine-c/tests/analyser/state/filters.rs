//! Bounds on linear filters, which must never be too low, and their worst inputs.

use fastrand::Rng;
use ulpine_c::{Kind, Status};

use super::{bound, finding, holds, set};
use crate::project::Project;

const LOWPASS: &str = "struct lowpass { float a1, a2, b, d1, d2; };
    void start(struct lowpass *f) { *f = (struct lowpass){1.4754804f, -0.5869195f, 0.02785977f, 0, 0}; }
    float step(struct lowpass *f, float sample) {
        float d0 = sample + f->a1 * f->d1 + f->a2 * f->d2; // => float-overflow impossible, float-nan impossible
        float y = f->b * (d0 + 2 * f->d1 + f->d2);
        f->d2 = f->d1;
        f->d1 = d0;
        assert(fabsf(y) <= 1.097f); // => assertion impossible
        assert(fabsf(y) <= 1.095f); // => assertion reached
        return y;
    }";

#[test]
fn a_butterworth_filter_is_held_to_its_true_peak_in_any_arithmetic() {
    for arithmetic in ["", "--contract on", "--contract fast", "--subnormals either"] {
        let report =
            holds(&format!("--init start --step step --range sample=-1..1 {arithmetic}"), LOWPASS);
        let [least, most] = bound(&report, "step()").unwrap();
        assert!((1.095..1.097).contains(&most) && least == -most, "{report}");
        assert!(
            finding(&report, Kind::Assertion)["calls"].as_array().unwrap().len() < 12,
            "{report}"
        );
    }
}

#[test]
fn other_steps_may_read_the_state_or_reset_it() {
    let others = "float peek(const struct lowpass *f) { return f->d1; }
        void clear(struct lowpass *f) { f->d1 = f->d2 = 0; }";
    let flags = "--init start --step step --step peek --step clear --range sample=-1..1";
    holds(flags, &format!("{LOWPASS}\n{others}").replace("1.097f", "1.15f"));
}

/// Each of these goes beyond the filter's own peak, and only after the unrolled passes.
#[test]
fn what_disturbs_a_filter_is_never_left_out() {
    let disturbances = [
        ("", "if (n == 40) d1 = 30;"),
        ("", "if (n >= 40) d1 += 0.5f;"),
        ("", "if (n >= 40) d1 *= 1.05f;"),
        ("", "if (n >= 40 && d1 > 0) d2 = -d2;"),
        ("", "if (n >= 40) d1 = d1 * d1;"),
        ("", "if (n >= 40) d1 = (d1 + 1e9f) - 1e9f + 16 * x;"),
        ("", "if (n >= 40) d1 = (d1 + 3e38f + 3e38f) * 0;"),
        ("", "if (n >= 40) d1 /= x;"),
        ("--step kick", ""),
        ("--step half", ""),
    ];
    for (flags, code) in disturbances {
        holds(
            &format!("--step step {flags} --range x=-1..1 --unwind 10 --work 5e7"),
            &format!(
                "static float d1, d2; static int n;
                 void step(float x) {{
                     float d0 = x + 1.4754804f * d1 - 0.5869195f * d2;
                     assert(fabsf(d0) <= 10.5f); // => assertion possible
                     d2 = d1, d1 = d0, n += n < 50;
                     {code}
                 }}
                 void kick(void) {{ if (n >= 40) d1 = 9, d2 = -9; }}
                 void half(void) {{ if (n >= 40) d2 = 0; }}"
            ),
        );
    }
}

#[test]
fn rounding_errors_count() {
    // Over the reals the state never passes 7. But 0.07 is rounded up to 1/8 here.
    holds(
        "--step step --range x=0..0.07",
        "static float y;
         void step(float x) {
             y = 0.99f * y + ((x + 1500000) - 1500000);
             assert(y <= 13.5f); // => assertion impossible
             assert(y <= 12); // => assertion reached
         }",
    );
}

#[test]
fn the_start_and_the_offset_count() {
    holds(
        "--init start --step step --range x=2..3 --range first=0..1",
        "static float a, b;
         void start(float first) { a = 100 * first; }
         void step(float x) {
             a = 0.99f * a;
             b = 0.9f * b + a + x;
             assert(b >= 0 && b < 850); // => assertion impossible
             assert(b < 800); // => assertion possible
         }",
    );
}

#[test]
fn any_loop_that_is_cut_is_bounded() {
    let report = holds(
        "--work 3e9",
        "short adc(void);
         int main(void) {
             double d1 = 0, d2 = 0;
             for (;;) {
                 double d0 = adc() / 32768.0 + 1.9 * d1 - 0.9981 * d2;
                 assert(fabs(d0) < 2200); // => assertion impossible
                 assert(fabs(d0) < 2100); // => assertion reached
                 d2 = d1, d1 = d0;
             }
         }",
    );
    assert!(report.to_string().contains("Invariant of the loop at "), "{report}");
    holds(
        "",
        "float ring(unsigned n) {
             float a = 1, b = 0;
             while (n--) {
                 float next = 1.8f * a - 0.9f * b; // => float-overflow impossible
                 b = a, a = next;
             }
             return a;
         }",
    );
}

/// `b0 b1 b2 a1 a2` of each section, in direct form 1.
type Cascade = Vec<[f32; 5]>;

fn random_cascade(rng: &mut Rng) -> Cascade {
    let section = |_| {
        let (radius, angle) = (1.0 - 0.5f64.powf(1.0 + 8.0 * rng.f64()), 0.1 + 3.0 * rng.f64());
        let [b0, b1, b2] = [(); 3].map(|()| 2.0 * rng.f64() - 1.0);
        [b0, b1, b2, 2.0 * radius * angle.cos(), -radius * radius].map(|it| it as f32)
    };
    (0..3).map(section).collect()
}

fn simulate(cascade: &Cascade, input: impl Iterator<Item = f32>, fuses: bool) -> Vec<f32> {
    let mut states = vec![[0f32; 4]; cascade.len()];
    let add = |sum: f32, (k, x): (&f32, f32)| if fuses { k.mul_add(x, sum) } else { sum + k * x };
    let step = |sample: f32| {
        cascade.iter().zip(&mut states).fold(sample, |x, (k, s)| {
            let y = k[1..].iter().zip(*s).fold(k[0] * x, add);
            *s = [x, s[0], y, s[2]];
            y
        })
    };
    input.map(step).collect()
}

#[test]
fn random_cascades_are_bounded_within_a_tenth_of_what_their_worst_input_gives() {
    let mut rng = Rng::with_seed(13);
    for round in 0..18 {
        let (mut cascade, fuses) = (random_cascade(&mut rng), round % 2 == 1);
        cascade.truncate(1 + round % 3);
        let [low, high] = [-rng.f32(), 0.1 + 5.0 * rng.f32()];
        let response =
            simulate(&cascade, (0..20_000).map(|at| f32::from(u8::from(at == 0))), false);
        let peaks = [[high, low], [low, high]].map(|ends| {
            let worst = response.iter().rev().map(|it| ends[usize::from(*it > 0.0)]);
            f64::from(*simulate(&cascade, worst, fuses).last().unwrap())
        });

        let table = format!("{cascade:?}").replace('[', "{").replace(']', "}");
        let (project, count) = (Project::new(), cascade.len());
        let mut options = project.options(format!(
            "static const float all[][5] = {table};
             static float states[{count}][4];
             float step(float x) {{
                 for (int n = 0; n < {count}; n++) {{
                     const float *k = all[n];
                     float *s = states[n];
                     float y = k[0] * x + k[1] * s[0] + k[2] * s[1] + k[3] * s[2] + k[4] * s[3];
                     s[1] = s[0], s[0] = x, s[3] = s[2], s[2] = x = y;
                 }}
                 return x;
             }}"
        ));
        let contract = if fuses { "fast" } else { "off" };
        let range = format!("x={:?}..{:?}", f64::from(low), f64::from(high));
        set(&mut options, &format!("--step step --range {range} --contract {contract} --work 1e9"));
        let report = ulpine_c::check(&options, &[Kind::FloatOverflow]).unwrap();
        assert!(report.goals.iter().all(|goal| goal.status == Status::Impossible), "{report}");
        let ([least, most], slack) =
            (bound(&report, "step()").unwrap(), 0.05 * (peaks[1] - peaks[0]));
        assert!(least <= peaks[0] && peaks[1] <= most, "{cascade:?}: {peaks:?}\n{report}");
        assert!(
            peaks[0] - slack <= least && most <= peaks[1] + slack,
            "{cascade:?}: {peaks:?}\n{report}"
        );
    }
}

#[test]
fn a_library_that_keeps_its_buffers_needs_no_harness() {
    let ranges =
        "--range taps=2..2 --range k[0]=1.5..1.5 --range k[1]=-0.6..-0.59 --range in[*]=0..1";
    holds(
        &format!("--init start --step run {ranges} --range count=3..3"),
        "struct iir { int taps; const float *k; float *past; };
         void start(struct iir *f, int taps, const float *k, float *past) {
             *f = (struct iir){taps, k, past};
             __builtin_memset(past, 0, taps * sizeof *past);
         }
         void run(struct iir *f, const float *in, float *out, int count) {
             for (int n = 0; n < count; n++) {
                 float y = in[n];
                 for (int i = 0; i < f->taps; i++) y += f->k[i] * f->past[i];
                 for (int i = f->taps - 1; i > 0; i--) f->past[i] = f->past[i - 1];
                 out[n] = f->past[0] = y;
                 assert(y < 13); // => assertion impossible
                 assert(y < 10); // => assertion reached
             }
         }",
    );
}
