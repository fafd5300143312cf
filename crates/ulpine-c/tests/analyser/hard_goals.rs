//! Goals that intervals and the solver alone are slow on, each with little work.

use ulpine_c::{Library, Options, Report, Status};

use crate::case::holds_with;

fn quickly(text: &str) -> Report {
    holds_with(text, |options| options.work = Some(300_000_000))
}

#[test]
fn no_float_is_a_zero_of_the_cosine() {
    quickly(
        "#include <math.h>
         float secant(float a) { return 1 / cosf(a); } // => float-div-by-zero impossible, float-overflow impossible
         double term(double a, double x) {
             double c = cos(a);
             return c * x; // => float-nan impossible
         }
         float square(float a) { float t = tanf(a); return t * t; } // => float-overflow impossible
         float cosecant(float a) { return 1 / sinf(a); } // => float-div-by-zero reached, float-overflow reached",
    );
}

#[test]
fn the_angles_nearest_to_a_zero_are_not_ruled_out() {
    quickly(
        "#include <assert.h>
         #include <math.h>
         void single(float a) {
             if (a != 0xf9be45p72f) return;
             assert(fabsf(cosf(a)) > 1.7e-9f); // => assertion reached
         }
         void wide(double a) {
             if (a != 6381956970095103 * 0x1p797) return;
             assert(fabs(tan(a)) < 2e18); // => assertion reached
         }",
    );
}

#[test]
fn newlibs_cosine_of_a_huge_angle_may_be_zero() {
    let with_newlib = |options: &mut Options| {
        (options.work, options.libm) = (Some(100_000_000), Some(Library::Newlib));
    };
    holds_with(
        "#include <math.h>
         float any(float a) { return 1 / cosf(a); } // => float-div-by-zero possible
         float modest(float a) { return fabsf(a) < 100 ? 1 / cosf(a) : 0; } // => float-div-by-zero impossible",
        with_newlib,
    );
}

#[test]
fn climbing_finds_inputs_on_which_several_calls_work_together() {
    quickly(
        "#include <math.h>
         double metres(double lat_a, double lon_a, double lat_b, double lon_b) {
             const double rad = 0.017453292519943295;
             if (!(fabs(lat_a) <= 90 && fabs(lat_b) <= 90 && fabs(lon_a) <= 180 && fabs(lon_b) <= 180)) return -1;
             double c = sin(lat_a * rad) * sin(lat_b * rad)
                 + cos(lat_a * rad) * cos(lat_b * rad) * cos((lon_a - lon_b) * rad);
             return 6371000.0 * acos(c); // => float-nan reached
         }
         float pitch(float a, float b) {
             if (!(fabsf(a) < 3 && fabsf(b) < 3)) return 0;
             float s = sinf(a) * sinf(b) + cosf(a) * cosf(b);
             return asinf(s); // => float-nan reached
         }
         float turned(float x, float y, float r, float p) {
             float a = x * (cosf(r) * cosf(p)), b = y * (sinf(r) * cosf(p));
             return a + b; // => float-overflow reached
         }",
    );
}

#[test]
fn a_component_over_its_norm_is_at_most_one_unless_its_square_underflows() {
    quickly(
        "#include <math.h>
         float guarded(float x, float y, float z, float g) {
             float n = sqrtf(x * x + y * y + z * z);
             if (!(n > 0.01f)) return 0;
             float u = y / n, v = z * (1 / n);
             float a = u * g; // => float-overflow impossible
             return a > 0 ? v * g : 0; // => float-overflow impossible
         }
         float in_double(float x, float y, float g) {
             if (!(sqrtf(x * x + y * y) > 0.01)) return 0;
             float r = 1.0 / sqrtf(x * x + y * y), u = x * r;
             return u * g; // => float-overflow impossible
         }
         float bare(float x, float y, float g) {
             float u = x / sqrtf(x * x + y * y);
             return u * g; // => float-overflow reached
         }
         float difference(float x, float y, float g) {
             float n = sqrtf(x * x - y * y);
             if (!(n > 0.01f)) return 0;
             float u = x / n;
             return u * g; // => float-overflow reached
         }",
    );
}

#[test]
fn nested_loops_over_arrays_leave_plain_goals_provable() {
    quickly(
        "void product(float **o, float **a, float **b, int m, int n, int l) {
             for (int i = 0; i < m; i++) // => int-overflow impossible
                 for (int j = 0; j < l; j++) // => int-overflow impossible
                     for (int k = 0; k < n; k++) // => int-overflow impossible
                         o[i][j] += a[i][k] * b[k][j]; // => float-overflow reached, out-of-bounds unknown
         }",
    );
}

#[test]
fn a_goal_that_no_depth_can_settle_ends_with_no_limit_on_its_work() {
    let report = holds_with(
        "void clear(float *p, unsigned n) { while (n--) *p++ = 0; } // => out-of-bounds unknown
         void some(float *p, unsigned n) { for (n &= 63; n--;) *p++ = 0; } // => out-of-bounds impossible
         int own(unsigned n) {
             int t[40], *p = t;
             for (n &= 63; n--;) *p++ = 0; // => out-of-bounds reached
             return 0;
         }",
        |options| options.work = Some(u64::MAX),
    );
    let unknown = report.goals.iter().filter(|goal| goal.status == Status::Unknown);
    let reasons: Vec<_> = unknown.filter_map(|goal| goal.reason.as_deref()).collect();
    assert_eq!(reasons, ["the size of the array that is accessed at line 1 is not known"]);
}

#[test]
fn a_witness_may_read_the_bits_of_a_nan_where_any_bits_will_do() {
    quickly(
        "#include <assert.h>
         #include <string.h>
         static unsigned invalid(float x) { float n = (x - x) / (x - x); unsigned u; memcpy(&u, &n, 4); return u; }
         void is_number(void) { assert((invalid(1) & 0x7fffffff) <= 0x7f800000); } // => assertion reached
         void is_negative(void) { assert(invalid(1) >> 31); } // => assertion unknown
         void is_positive(void) { assert(!(invalid(1) >> 31)); } // => assertion unknown",
    );
}

#[test]
fn a_fault_that_needs_an_earlier_pass_is_not_lost_with_it() {
    quickly(
        "#include <assert.h>
         double next(void);
         void f(void) {
             double last = 0;
             for (int i = 0; i < 6; i++) {
                 double x = next();
                 if (!(x >= i && x <= i + 1)) return;
                 assert(x * x <= 36); // => assertion impossible
                 assert(i < 5 || x * last != 24.5); // => assertion reached
                 last = x;
             }
         }",
    );
}
