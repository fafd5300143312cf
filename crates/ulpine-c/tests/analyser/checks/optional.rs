//! The checks of what sound code does too.

use ulpine_c::Kind;

use super::holds;

#[test]
fn an_implicit_conversion_changes_a_value() {
    holds(
        Kind::IntNarrowing,
        "int16_t current(int32_t milliamps) { return milliamps; } // => int-narrowing reached
        int16_t clamped(int32_t n) { if (n < -32768 || n > 32767) return 0; return n; } // => int-narrowing impossible
        int16_t just_over(int32_t n) { if (n < -32768 || n > 32768) return 0; return n; } // => int-narrowing reached
        int16_t meant(int32_t n) { return (int16_t)n; } // => int-narrowing absent
        unsigned sign(int n) { return n; } // => int-narrowing reached
        int other_sign(unsigned n) { return n >> 1; } // => int-narrowing impossible
        int compared(int n, unsigned u) { return n < u; } // => int-narrowing reached
        long widened(int n, uint8_t b) { uint8_t c = 255; _Bool t = n; return n + b + c + t; } // => int-narrowing absent
        uint8_t literal(void) { return 256; } // => int-narrowing reached
        uint8_t stepped(uint8_t n) { n++; return n; } // => int-narrowing reached
        uint8_t guarded(uint8_t n) { if (n < 250) n += 6; return n; } // => int-narrowing impossible
        struct s { unsigned mode : 2; };
        void field(struct s *p, unsigned n) { p->mode = n & 7; } // => int-narrowing reached
        void fitting(struct s *p, unsigned n) { p->mode = n & 3; } // => int-narrowing impossible
        int wide(unsigned __int128 n) { return n >> 97; } // => int-narrowing impossible",
    );
}

#[test]
fn unsigned_arithmetic_wraps() {
    holds(
        Kind::UnsignedWrap,
        "uint32_t microseconds(uint32_t seconds) { return seconds * 1000000u; } // => unsigned-wrap reached
        uint32_t fitting(uint32_t s) { return s <= 4294 ? s * 1000000u : 0; } // => unsigned-wrap impossible
        uint32_t one_more(uint32_t s) { return s <= 4295 ? s * 1000000u : 0; } // => unsigned-wrap reached
        uint32_t elapsed(uint32_t now, uint32_t then) { return now - then; } // => unsigned-wrap reached
        uint32_t ordered(uint32_t a, uint32_t b) { return a >= b ? a - b : 0; } // => unsigned-wrap impossible
        uint64_t next(uint64_t n) { return ++n; } // => unsigned-wrap reached
        uint32_t halves(uint32_t a, uint32_t b) { return a / 2 + b / 2 + 1; } // => unsigned-wrap impossible
        uint32_t negated(uint32_t n) { return -n; } // => unsigned-wrap reached
        unsigned __int128 wide(unsigned __int128 n) { return n * 3; } // => unsigned-wrap reached
        int promoted(uint16_t a, int b) { return a + b; } // => unsigned-wrap absent",
    );
}

#[test]
fn a_nan_is_compared() {
    holds(
        Kind::NanComparison,
        "float limit(float x) { if (x > 1) x = 1; return x; } // => nan-comparison reached
        float tested(float x) { return x != x || x <= 0 ? 0 : x; } // => nan-comparison impossible
        int made(int a, int b) { return 1.0 >= (float)a / b; } // => nan-comparison reached
        int quiet(float x, int n) { return isless(x, 1) || x == 2 || n < 3; } // => nan-comparison absent",
    );
}
