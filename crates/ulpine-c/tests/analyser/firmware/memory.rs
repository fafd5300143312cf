//! Volatile locals, barriers, and bytes that are read as another type.

use super::{holds, holds_on_cortex_m, untested_lines};

#[test]
fn a_volatile_local_may_be_set_from_outside() {
    holds(
        "struct request { volatile int done; };
         void submit(struct request *);
         int wait_for_debugger(void) {
             volatile int go = 0;
             while (!go) {}
             return 1; // => statement possible
         }
         int transfer(void) {
             struct request r;
             for (int armed = 0;; armed = 1) {
                 r.done = 0;
                 if (armed) {
                     while (!r.done) {}
                     return 1; // => statement possible
                 }
                 submit(&r);
             }
         }",
    );
}

#[test]
fn a_volatile_local_that_only_stops_the_optimiser_holds_its_value() {
    holds(
        "void delay(void) { for (volatile int i = 0; i < 10; i++) {} } // => int-overflow impossible
         float half(void) { volatile float two = 2; return 1 / two; } // => float-div-by-zero impossible",
    );
}

#[test]
fn anything_shared_may_have_changed_after_a_barrier() {
    for barrier in [
        "__builtin_arm_dmb(15)",
        "__builtin_arm_isb(15)",
        "__builtin_arm_wfi()",
        "__sync_synchronize()",
        "__atomic_thread_fence(5)",
        "__atomic_signal_fence(5)",
        "__asm__ volatile(\"\" ::: \"memory\")",
    ] {
        holds_on_cortex_m(&format!(
            "int flag;
             int wait(void) {{
                 int own = 1;
                 flag = 0;
                 while (!flag) {barrier};
                 return 1 / own; // => statement possible, int-div-by-zero impossible
             }}"
        ));
    }
}

#[test]
fn the_byte_of_a_bool_is_any_byte_to_another_type() {
    holds(
        "union event { struct { _Bool pressed; unsigned char key; } button; struct { unsigned char code, level; } adc; };
         int decode(union event e) { return 100 / (e.adc.code - 2); } // => int-div-by-zero reached
         union mixed { struct { _Bool a; char b; } x; struct { char c; _Bool d; } y; };
         int either(union mixed m) { return 100 / (m.y.c - 2); } // => int-div-by-zero possible
         struct header { _Bool ack; unsigned char length; };
         int payload(const struct header *h) {
             if (*(const unsigned char *)(h + 1) == 0xAA)
                 return 1; // => statement possible
             return 100 / (h->ack - 2); // => int-div-by-zero impossible
         }",
    );
}

#[test]
fn a_trailing_array_of_one_may_be_longer() {
    holds(
        "struct packet { int length; char data[1]; };
         struct middle { char data[1]; int length; };
         static int space[4];
         static struct packet fixed;
         char inside(void) { return ((struct packet *)space)->data[11]; } // => out-of-bounds impossible
         char beyond(void) { return ((struct packet *)space)->data[12]; } // => out-of-bounds reached
         char given(struct packet *p) { return p->data[5]; } // => out-of-bounds impossible
         char variable(int i) { return fixed.data[i & 1]; } // => out-of-bounds reached
         char not_last(struct middle *p, int i) { return p->data[i & 1]; } // => out-of-bounds reached",
    );
}

#[test]
fn a_huge_block_at_a_null_input_ends_the_run() {
    holds(
        "#include <string.h>
         void clear(char *p) { if (!p) memset(p, 0, (size_t)-1); } // => out-of-bounds impossible
         void fetch(char *p, char *q) { if (!p) memcpy(p, q, (size_t)-1); } // => out-of-bounds unknown",
    );
}

#[test]
fn no_test_has_undefined_behaviour_that_is_not_a_goal() {
    let untested = untested_lines(
        "#include <string.h>
         int leading(unsigned x) { if (x < 2) return __builtin_clz(x); return 0; }
         int only_zero(unsigned x) { if (x) return 0;
             return __builtin_ctz(x); }
         __attribute__((nonnull(1))) int first(int *p, int *q) { if (!q) return 1; if (p) return 2;
             return 3; }
         int word(const char *bytes, int at) { if (at & 4) return *(const int *)(bytes + (at & 7)); return 0; }
         int odd(const char *bytes, int at) { if (at != 1) return 0;
             return *(const int *)(bytes + at); }
         int flag(unsigned char byte) { _Bool b; memcpy(&b, &byte, 1); if (byte < 2) return b;
             return b; }",
    );
    assert_eq!(untested, [4, 6, 9, 11]);
}
