//! Values that are used before they are written.

use ulpine_c::Kind;

use super::holds;

#[test]
fn a_scalar_is_set_on_some_ways_only() {
    holds(
        Kind::Uninitialised,
        "void take(float);
        float gain(int mode) { float g; if (mode == 1) g = 2; return g; } // => uninitialised reached
        float both(int mode) { float g; if (mode) g = 2; else g = 3; return g; } // => uninitialised absent
        float alike(int m) { float g; if (m > 1) g = 2; return m > 2 ? g : 0; } // => uninitialised impossible
        int sum(int n) { int s; for (int i = 0; i < n; i++) s += i; return 0; } // => uninitialised reached
        int last(int n) { int x; for (int i = 0; i < n; i++) x = i; return n > 0 ? x : 0; } // => uninitialised impossible
        int anew(void) { for (int i = 0;; i++) { int x; if (i) return x; x = 1; } } // => uninitialised reached
        int skipped(int n) { switch (n) { int x = 1; case 0: return x; } return 0; } // => uninitialised reached
        int pointer(int n) { int *p; if (n) p = &n; return *p; } // => uninitialised reached
        void passed(void) { float x; take(x); } // => uninitialised reached
        void unused(void) { int x; (void)x; (void)sizeof x; } // => uninitialised absent
        int endless(int n) { int x; while (1) { x = n; if (n++) break; } return x; } // => uninitialised absent
        int once(void) { int x, y = x; // => uninitialised reached
            return x + y; } // => uninitialised absent",
    );
}

#[test]
fn each_element_and_member_is_written_or_not() {
    holds(
        Kind::Uninitialised,
        "#include <string.h>
        struct v { float x, y; unsigned a : 2, b : 3; };
        float member(void) { struct v p; p.x = 1; return p.x + p.y; } // => uninitialised reached
        int bits(void) { struct v p; p.a = 1; return p.b; } // => uninitialised reached
        int own_bits(void) { struct v p; p.b = 1; return p.b; } // => uninitialised impossible
        struct v partly(void) { struct v p; p.x = 1; return p; } // => uninitialised absent
        struct v whole(struct v q) { struct v p; if (q.a) p = q; return p; } // => uninitialised reached
        int filled(unsigned k) { int a[4]; for (int i = 0; i < 4; i++) a[i] = i; return a[k]; } // => uninitialised impossible
        int one_short(unsigned k) { int a[4]; for (int i = 0; i < 3; i++) a[i] = i; return a[k & 3]; } // => uninitialised reached
        int open(int n) { int a[64]; for (int i = 0; i < n; i++) a[i] = i; return a[0]; } // => uninitialised absent
        int chosen(int k) { int a[2]; a[k & 1] = 1; return a[k & 1]; } // => uninitialised impossible
        int cleared(void) { int a[4]; memset(a, 0, sizeof a); return a[3]; } // => uninitialised absent
        double half(void) { double d; ((int *)&d)[1] = 0; return d; } // => uninitialised reached
        double halves(void) { double d; *(1 + (int *)&d) = 0; *(int *)&d = 0; return d; } // => uninitialised absent
        int punned(void) { union { float f; int i; } u; u.f = 1; return u.i; } // => uninitialised absent",
    );
}

#[test]
fn an_out_parameter_is_followed_into_its_function() {
    holds(
        Kind::Uninitialised,
        "int is_ready(void); void fill(float *); float *kept;
        static int measure(float *out) { if (!is_ready()) return 0; *out = 1; return 1; }
        static void forward(float *out) { fill(out); }
        static void keep(float *out) { kept = out; }
        static void pair(float *out) { out[0] = 1; }
        static int both(int a, float b) { return a; }
        float careless(void) { float x; measure(&x); return x; } // => uninitialised reached
        float careful(void) { float x; return measure(&x) ? x : 0; } // => uninitialised impossible
        float outside(void) { float x; fill(&x); return x; } // => uninitialised absent
        float further(void) { float x; forward(&x); return x; } // => uninitialised absent
        float later(void) { float x; keep(&x); is_ready(); return x; } // => uninitialised absent
        float by_local(void) { float x, *p = &x; fill(p); return x; } // => uninitialised absent
        float second(void) { float a[2]; pair(a); return a[1]; } // => uninitialised reached
        int exponent(float x) { int e; frexpf(x, &e); return e; } // => uninitialised absent
        static int set(float *out) { return *out = 1; }
        int unordered(void) { float x; return both(set(&x), x); } // => uninitialised possible",
    );
}

#[test]
fn a_declaration_that_a_loop_jumps_past_gets_no_proof() {
    holds(
        Kind::Uninitialised,
        "int f(void) {
            for (int i = 0; i < 2; i++) switch (i) { int x; case 0: x = 1; break; case 1: return x; } // => uninitialised absent
            return 0;
        }",
    );
}
