//! What is known of a pointer as a number.

use crate::case::holds;

#[test]
fn the_alignment_that_a_type_guarantees_is_known() {
    holds(
        "#include <assert.h>
        #include <stdint.h>
        static float buffer[4];
        float unit(float x) {
            assert(((uintptr_t)buffer & 3) == 0); // => assertion impossible
            return x / x; // => float-nan reached
        }
        struct pair { double first; char tag[8]; };
        _Alignas(32) char block[64];
        void others(struct pair *p, float *f, unsigned i) {
            short local[2];
            assert((uintptr_t)p % 8 == 0 && !((uint8_t)(uintptr_t)local & 1)); // => assertion impossible
            assert(((uintptr_t)&p->tag[3] & 7) == 3 || !p); // => assertion impossible
            assert((uintptr_t)&buffer[i & 3] % sizeof(float) == 0); // => assertion impossible
            assert(((uintptr_t)block & 31) == 0); // => assertion impossible
            assert(((uintptr_t)(block + 1) & 1) == 0); // => assertion reached
        }",
    );
}

#[test]
fn no_more_alignment_than_that_is_known() {
    holds(
        "#include <assert.h>
        #include <stdint.h>
        typedef float loose __attribute__((aligned(1)));
        struct __attribute__((packed)) wire { char tag; float value; } frame;
        float plain[4], lowered __attribute__((aligned(2)));
        loose by_typedef; char bytes[8]; extern uint32_t _sdata;
        static void callee(float *p) { assert(((uintptr_t)p & 3) == 0); } // => assertion possible
        void f(int which, void *any) {
            switch (which) {
            case 0: assert(((uintptr_t)plain & 7) == 0); break; // => assertion unknown
            case 1: assert(((uintptr_t)&frame.value & 3) == 1); break; // => assertion unknown
            case 2: assert(((uintptr_t)&lowered & 3) == 0); break; // => assertion unknown
            case 3: assert(((uintptr_t)&by_typedef & 1) == 0); break; // => assertion unknown
            case 4: assert(((uintptr_t)&_sdata & 1) == 0); break; // => assertion unknown
            case 5: assert(((uintptr_t)any & 1) == 0); break; // => assertion unknown
            case 6: callee((float *)bytes); break;
            }
        }",
    );
}
