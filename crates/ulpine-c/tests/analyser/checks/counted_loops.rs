//! Loops that are decided by their counter.

use std::fmt::Write;

use ulpine_c::{Kind, Status};

use super::holds;
use crate::case::holds_for;
use crate::project::{Project, by_work};

#[test]
fn a_plain_counted_loop_takes_no_work() {
    holds_for(
        &[Kind::EndlessLoop],
        "void f(int n, unsigned u, unsigned char b, const char *s, float *p, float *end) {
            for (int i = 0; i <= n; i += 3) p[i] = 0; // => endless-loop impossible
            for (unsigned i = 0; i < u; i++) if (p[i] < 0) break; // => endless-loop impossible
            for (unsigned char i = 0; i < b; i++) continue; // => endless-loop impossible
            for (unsigned char i = 0; i < 250; i += 5); // => endless-loop impossible
            for (unsigned i = u; i != 7; i--); // => endless-loop impossible
            for (unsigned i = u; i; i >>= 2); // => endless-loop impossible
            for (unsigned i = u; i >= 4; i -= 4); // => endless-loop impossible
            do p[0]++; while (--b); // => endless-loop impossible
            while (u--) *p++ = 1; // => endless-loop impossible
            while (*s) s++; // => endless-loop impossible
            while (p != end) p++; // => endless-loop impossible
            for (int i = n; i > 0; i <<= 1); // => endless-loop impossible
            while (n) n /= 10; // => endless-loop impossible
        }",
        |options| options.work = Some(1),
    );
}

#[test]
fn a_counter_may_wrap_before_it_fails_its_test() {
    holds(
        Kind::EndlessLoop,
        "void a(void) { for (uint8_t i = 0; i < 300; i++); } // => endless-loop reached
        void b(int n) { for (uint16_t i = 0; i < n; i++); } // => endless-loop reached
        void c(int n) { if (n < 65536) for (uint16_t i = 0; i < n; i++); } // => endless-loop impossible
        void d(uint32_t n) { for (uint32_t i = 0; i <= n; i++); } // => endless-loop reached
        void e(uint64_t n) { for (uint64_t i = n; i >= 0; i--); } // => endless-loop reached
        void f(uint32_t n) { for (uint32_t i = 0; i != n; i += 2); } // => endless-loop reached
        void g(uint32_t n) { for (uint32_t i = 0; i != 2 * n; i += 2); } // => endless-loop impossible
        void h(int n, int step) { for (int i = 0; i < n; i += step); } // => endless-loop reached
        void i(int n, int step) { if (step) for (int i = 0; i < n; i += step); } // => endless-loop impossible
        void j(int n) { while (n) n >>= 1; } // => endless-loop reached
        void k(int n, const int *p) { for (uint8_t i = 0; i < n; i++) if (*p) break; } // => endless-loop reached
        void l(int n) { for (int i = 0; i < n;) if (i != 5) i++; } // => endless-loop reached
        void m(int n) { for (int i = 0; i < n; i++) if (i == 5) i--; } // => endless-loop reached
        void o(unsigned n) { for (unsigned i = 0; i != n; i++) n++; } // => endless-loop absent
        void q(unsigned n) { for (unsigned s = n; s; s /= 2)
            for (unsigned i = 0; i < n; i += s); } // => endless-loop absent
        void p(void) { for (uint8_t i = 0; i < 200; i++) for (int j = 0; j < 255; j++) i++; } // => endless-loop reached",
    );
}

/// Each loop has no inputs, and is run here for as long as its counter takes to come back.
#[test]
fn each_loop_over_a_byte_agrees_with_running_it() {
    let (mut text, mut expected, mut rng) =
        (String::new(), Vec::new(), fastrand::Rng::with_seed(1));
    for number in 0..600 {
        let (is_signed, is_do, has_break) = (rng.bool(), rng.bool(), rng.u8(..8) == 0);
        let cut =
            |value: i32| if is_signed { (value as i8).into() } else { i32::from(value as u8) };
        let limits = [-129, -128, -127, -2, -1, 0, 1, 6, 124, 126, 127, 128, 252, 254, 255, 256];
        let (start, limit) = (cut(rng.i32(..)), limits[rng.usize(..limits.len())]);
        let relation = ["<", "<=", ">", ">=", "!=", "=="][rng.usize(..6)];
        let (op, by) = match rng.u8(..8) {
            0 => (">>", 1),
            1 => ("/", 2),
            2 if !is_signed => ("<<", 1),
            _ => (["+", "-"][rng.usize(..2)], [1, 1, 2, 3, 4, 6, 128][rng.usize(..7)]),
        };
        let step = |i: i32| match op {
            "+" => cut(i + by),
            "-" => cut(i - by),
            "/" => i / by,
            "<<" => cut(i << by),
            _ => i >> by,
        };
        let stays = |i: i32| match i.cmp(&limit) {
            order if order.is_eq() => relation.ends_with('=') && relation != "!=",
            order => {
                relation == "!=" || relation.starts_with(if order.is_lt() { '<' } else { '>' })
            }
        };
        let values = std::iter::successors(Some(start), |i| Some(step(*i)));
        let is_endless = values.skip(is_do.into()).take(257).all(stays);
        expected.push(if is_endless { Status::Reached } else { Status::Impossible });
        let body =
            format!("{{ i {op}= {by}; {} }}", if has_break { "if (i > 999) break;" } else { "" });
        let test = format!("while (i {relation} {limit})");
        let all = if is_do { format!("do {body} {test};") } else { format!("{test} {body}") };
        let sign = if is_signed { "signed" } else { "unsigned" };
        writeln!(text, "void f{number}(void) {{ {sign} char i = {start}; {all} }}").unwrap();
    }
    let project = Project::new();
    let report = ulpine_c::check(&by_work(project.options(&text)), &[Kind::EndlessLoop]).unwrap();
    assert_eq!(report.goals.len(), expected.len());
    for goal in &report.goals {
        let line = goal.line as usize - 1;
        assert_eq!(goal.status, expected[line], "{}", text.lines().nth(line).unwrap());
    }
}
