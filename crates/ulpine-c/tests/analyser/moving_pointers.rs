//! Pointers that a loop moves stay with the objects that they were made from.

use crate::case::holds;

#[test]
fn a_store_through_a_moving_pointer_leaves_other_objects_alone() {
    holds(
        "int gain;
        int fill(float *out, unsigned n) {
            gain = 3;
            while (n--)
                *out++ = 1; // => out-of-bounds unknown
            return 10 / gain; // => int-div-by-zero impossible
        }",
    );
}

#[test]
fn a_store_through_a_moving_pointer_may_change_any_part_of_its_object() {
    holds(
        "int clear(unsigned n) {
            int a[9000];
            a[8999] = 1;
            int *p = a;
            while (n--)
                *p++ = 0; // => out-of-bounds possible
            return 10 / a[8999]; // => int-div-by-zero possible
        }",
    );
}

#[test]
fn a_pointer_may_reach_another_object_or_null_in_a_late_pass() {
    holds(
        "int late(unsigned n) {
            int a = 1, b = 1, c = 1, *p = &a, *q = &a, *r = &a;
            for (unsigned i = 0; i < n; i++) {
                *p = 0;
                p = q;
                q = r;
                if (i == 3000000000u) r = &b;
            }
            n = 10 / c; // => int-div-by-zero impossible
            return 10 / b; // => int-div-by-zero possible
        }
        int null(unsigned n) {
            int a[2] = {0, 0}, *p = a;
            for (unsigned i = 0; i < n; i++)
                p = i == 3000000000u ? 0 : a + (i & 1);
            return 10 / (p != 0); // => int-div-by-zero possible
        }",
    );
}

#[test]
fn a_pointer_that_is_read_through_a_moving_one_may_point_anywhere() {
    holds(
        "int b;
        struct link { struct link *next; int *value; };
        int walk(unsigned n) {
            int a;
            struct link last = {&last, &b}, first = {&first, &a}, *p = &first;
            b = 1;
            for (unsigned i = 0; i < n; i++) {
                *p->value = 0;
                if (i == 3000000000u) first.next = &last;
                p = p->next;
            }
            return 10 / b; // => int-div-by-zero possible
        }",
    );
}
