/* Runs on the target: reads samples, calls the library, and writes the results. */

#define _GNU_SOURCE
#include <float.h>
#include <limits.h>
#include <math.h>
#include <unistd.h>

#include "functions.h"

/* C does not say what lround and its kin give for a value that does not fit. */
#define FITTING(type, function) \
    (x >= type##_MIN && x < type##_MAX - 0.5L ? function(x) : (result->is_skipped = 1))

#define CASE(name, family, call, reference) case __COUNTER__ - FIRST: value = call; break;
#define SKIP(name, family, call, reference) case __COUNTER__ - FIRST: result->is_skipped = 1; break;
#define EVALUATE(name, T, DIGITS, ON_INEXACT) \
    static void name(const struct sample *sample, struct result *result) \
    { \
        enum { FIRST = __COUNTER__ + 1 }; \
        T x = sample->x, y = sample->y, z = sample->z, value = 0; \
        double other = 0; \
        int power = 0; \
        switch (sample->call) { INEXACT(ON_INEXACT) EXACT(CASE) } \
        volatile T stored = value; \
        volatile double high = stored; \
        result->high = high; \
        result->low = high - high == 0 ? stored - high : 0; \
        result->other = other; \
        result->digits = DIGITS; \
    }

#define F(name) name##f
EVALUATE(in_float, float, FLT_MANT_DIG, CASE)
#undef F
#define F(name) name
EVALUATE(in_double, double, DBL_MANT_DIG, CASE)
#undef F
#define F(name) name##l
EVALUATE(in_long_double, long double, LDBL_MANT_DIG, SKIP)

enum { BLOCK = 1024 };
static struct sample samples[BLOCK];
static struct result results[BLOCK];

/* The input and the output are files, so no read or write comes short but the last. */
int main(void)
{
    for (long size; (size = read(0, samples, sizeof samples)) > 0;) {
        long count = size / sizeof *samples;
        for (long at = 0; at < count; at++) {
            int type = samples[at].type;
            results[at].is_skipped = 0;
            (type == FLOAT ? in_float : type == DOUBLE ? in_double : in_long_double)(samples + at, results + at);
        }
        if (write(1, results, count * sizeof *results) < 0)
            return 1;
    }
    return 0;
}
