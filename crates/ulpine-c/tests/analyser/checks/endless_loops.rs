//! Loops that are watched for a state that recurs.

use ulpine_c::Kind;

use super::holds;

#[test]
fn an_angle_too_large_to_change_is_never_wrapped() {
    holds(
        Kind::EndlessLoop,
        "double bearing(double degrees) {
            while (degrees >= 360.0) degrees -= 360.0; // => endless-loop reached
            return degrees;
        }
        double guarded(double degrees) {
            if (!(degrees < 1e6)) return 0;
            while (degrees >= 360.0) degrees -= 360.0; // => endless-loop impossible
            return degrees;
        }
        struct s { float angle, turn; };
        void member(struct s *p) { while (p->angle < -3) p->angle += 6; } // => endless-loop reached
        void member_guarded(struct s *p) {
            if (p->angle > -1e4f) while (p->angle < -3) p->angle += 6; // => endless-loop impossible
        }
        int turns(float x) { int n = 0; while (x > 1) { x -= 1; n++; } return n; } // => endless-loop reached
        float both_ways(float x) {
            if (fabsf(x) < 1e4f) while (x > 4 || x < -4) if (x > 0) x -= 6; else x += 6; // => endless-loop impossible
            return x;
        }
        static float less(float x) { return x - 1; }
        float by_call(float x) { again: x = less(x); if (x > 0) goto again; return x; } // => endless-loop reached",
    );
}

#[test]
fn a_cycle_may_have_any_period() {
    holds(
        Kind::EndlessLoop,
        "int flag;
        void idle(void) { while (!flag); } // => endless-loop reached
        void swap(int a, int b) { while (a != b) { int t = a; a = b; b = t; } } // => endless-loop reached
        void overshoot(int x) { while (x) if (x > 0) x -= 7; else x += 7; } // => endless-loop reached
        void late(void) { int x = 0; while (x != 900) x = x < 100 ? x + 1 : 40; } // => endless-loop reached
        void long_cycle(void) { uint32_t x = 1; while (x) x = x * 5 + 2; } // => endless-loop possible
        void nan_stays(float x) { while (!(x < 1)) x /= 2; } // => endless-loop reached
        void halved(float x) { if (x < 1e30f) while (x > 1) x /= 2; } // => endless-loop impossible
        void short_one(void) { int x = 6; while (x != 1) x = x % 2 ? 3 * x + 1 : x / 2; } // => endless-loop impossible",
    );
}

#[test]
fn a_state_that_only_seems_to_recur_is_no_witness() {
    let report = holds(
        Kind::EndlessLoop,
        "int count, slots[4];
        static int next(void) { return ++count > 3; }
        static int peek(void) { return count > 3; }
        void by_callee(void) { count = 0; while (!next()); }
        void read_by_callee(void) { count = 0; while (!peek()) count++; }
        void by_alias(void) { int n = 0, *p = &n; while (n < 3) ++*p; } // => endless-loop impossible
        void by_control(void) { int x = 1; float t = 0; while (x) { t += 1; if (t > 5) x = 0; } } // => endless-loop impossible
        void by_array(void) { int a[4] = {0}, i = 0; while (!a[3]) { a[i] = 1; i = a[2] ? 3 : a[1] ? 2 : 1; } }
        void by_sign(void) { float x = NAN; while (!signbit(x)) x = -x; }
        void by_zero(void) { float x = 0; while (1 / x > 0) x = -x; } // => endless-loop impossible
        void by_copy(void) { struct { int a, b; } s = {0, 0}, t; while (!s.a) { t.a = s.b; t.b = 1; s = t; } }
        void __assert_fail(void);
        static void check(float t) { if (t > 5) __assert_fail(); }
        void by_assert(int x) { float t = 0; while (x) check(t += 1); }",
    );
    assert!(report.findings().next().is_none(), "{report}");
}

#[test]
fn a_loop_that_waits_for_the_outside_or_has_no_way_out_has_no_goal() {
    holds(
        Kind::EndlessLoop,
        "#include <assert.h>
        #include <stdio.h>
        volatile int ready; int poll(void); void (*hook)(void);
        static int ask(void) { return poll(); }
        void a(void) { while (!ready); } // => endless-loop absent
        void b(void) { while (!ask()); } // => endless-loop absent
        void c(int n) { while (n) hook(); } // => endless-loop absent
        void d(int n) { while (n) puts(\"\"); } // => endless-loop absent
        void e(int n) { while (1) assert(n); } // => endless-loop absent
        void f(int n) { do n++; while (0); } // => endless-loop absent
        void g(int n) { for (;;) if (n) { poll(); return; } } // => endless-loop reached",
    );
}

#[test]
fn a_counter_that_loses_its_sign_need_not_shrink() {
    holds(
        Kind::EndlessLoop,
        "void f(signed char c) { while (c != 0) c = (unsigned short)c / 2; } // => endless-loop reached",
    );
}

#[test]
fn a_cycle_that_is_not_run_rests_on_its_passes_being_defined() {
    let report = holds(
        Kind::EndlessLoop,
        "int s; void f(void) { for (uint8_t i = 0; i < 300; i++) s = 100 / (200 - i); } // => endless-loop reached",
    );
    assert!(report.to_string().contains("rests on: no later pass having undefined"), "{report}");
}
