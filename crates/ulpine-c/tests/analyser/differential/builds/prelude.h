/* What the random functions are written with. The analyser and the compiler see the same text. */

#include <math.h>

/* To the analyser this is a failed assertion. In the binary it does nothing, and the line is
   returned: so no value is watched, and the compiler fuses and folds as it would anyway. */
void reach_error(void);
#define CLAIM(holds) if (holds) { reach_error(); return __LINE__; }

#define HELPERS(T, f, BITS) \
    T result##f; \
    struct pair##f { T first, second; }; \
    static inline T times##f(T a, T b) { return a * b; } \
    static inline T plus##f(T a, T b) { return a + b; } \
    static inline T less##f(T a, T b) { return a - b; } \
    static __attribute__((noinline)) T apart##f(T a, T b) { return a * b; } \
    static __attribute__((noinline)) int hidden##f(T a, T b) \
    { \
        union { T value; BITS bits; } x = { a }, y = { b }; \
        return x.bits == y.bits; \
    } \
    static inline T stored##f(T a) { volatile T kept = a; return kept; } \
    static inline T paired##f(T a) { struct pair##f p = { 1, a }, q = p; return q.second; } \
    static inline void add_to##f(T *sum, T a) { *sum += a; } \
    static inline T next##f(T *state) { return *state = *state * 0.75##f + 1; }

HELPERS(float, f, unsigned)
HELPERS(double, , unsigned long long)
