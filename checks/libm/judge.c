/* Holds results against MPFR: judge SAMPLES RESULTS...

   It prints a line for each result that has a fault or is more than 1 ULP off: the number of the
   file, the function, the fault, x, y, z, the truth, the result, and the error. */

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>
#include <string.h>

#include "functions.h"

#define N MPFR_RNDN
#define ROW(name, family, call, reference) { #name, family },
#define ONE(name, family, call, reference) +1
static const struct { const char *name; enum family family; } calls[] = { INEXACT(ROW) EXACT(ROW) };
enum { FIRST_EXACT = 0 INEXACT(ONE), MAX_FILES = 32 };

static mpfr_t r, x, y, z;

static int next_after(mpfr_t r, mpfr_t x, mpfr_t y)
{
    if (mpfr_unordered_p(x, y))
        return mpfr_set_nan(r), 0;
    if (mpfr_equal_p(x, y))
        return mpfr_set(r, y, N);
    int is_up = mpfr_less_p(x, y);
    mpfr_set(r, x, N);
    (is_up ? mpfr_nextabove : mpfr_nextbelow)(r);
    mpfr_subnormalize(r, 0, is_up ? MPFR_RNDU : MPFR_RNDD);
    return 0;
}

static int split_exponent(mpfr_t r, mpfr_t x, double *other)
{
    mpfr_exp_t power = 0;
    mpfr_frexp(&power, r, x, N);
    *other = mpfr_number_p(x) ? power : NAN;
    return 0;
}

static int split_fraction(mpfr_t r, mpfr_t x, double *other)
{
    mpfr_modf(y, r, x, N);
    *other = mpfr_get_d(y, N);
    return 0;
}

static int greatest_exponent(int digits)
{
    return digits == FLT_MANT_DIG ? FLT_MAX_EXP : digits == DBL_MANT_DIG ? DBL_MAX_EXP : LDBL_MAX_EXP;
}

/* Sets r to the result as an IEEE format with so many digits has it. */
static void refer(const struct sample *sample, int digits, double *other)
{
    int emax = greatest_exponent(digits);
    mpfr_set_emin(4 - emax - digits), mpfr_set_emax(emax), mpfr_set_prec(r, digits);
    mpfr_set_d(x, sample->x, N), mpfr_set_d(y, sample->y, N), mpfr_set_d(z, sample->z, N);
#define CASE(name, family, call, reference) case __COUNTER__: mpfr_subnormalize(r, reference, N); break;
    switch (sample->call) { INEXACT(CASE) EXACT(CASE) }
}

static int is(const struct sample *sample, const char *name) { return !strcmp(calls[sample->call].name, name); }
static int is_same(double a, double b) { return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b); }
static int is_extreme(long double a) { return a == 0 || isinf(a); }

/* The size of a ULP at a value. */
static long double ulp(long double value, int digits)
{
    int emax = greatest_exponent(digits);
    return ldexpl(1, fmin(fmax(logbl(value), 2 - emax), emax - 1) + 1 - digits);
}

/* How a result compares with the truth. */
struct verdict { long double truth; double ulps; const char *fault; };

/* Which way to round twice gives this result, if any. */
static const char *rounds_twice(const struct sample *sample, const struct result *result)
{
    double in_double = sample->x * sample->y + sample->z;
    if (result->digits == FLT_MANT_DIG && is_same((float)in_double, result->high))
        return "widened";
    float in_float = (float)sample->x * (float)sample->y + (float)sample->z;
    return is_same(result->digits == FLT_MANT_DIG ? in_float : in_double, result->high) ? "unfused" : NULL;
}

/* Libgcc's subtraction of doubles on Arm is one float short if the exponents are 33 apart. */
static int is_libgccs_fault(const struct sample *sample, const struct result *result)
{
    int is_fma = calls[sample->call].family == FUSED;
    double a = is_fma ? sample->x * sample->y : sample->x, b = is_fma ? sample->z : -sample->y;
    return (is_fma || is(sample, "fdim")) && result->digits == DBL_MANT_DIG
           && fabs(logb(a) - logb(b)) == 33 && nextafter(a + b, 0) == result->high;
}

static struct verdict judge_exact(const struct sample *sample, const struct result *result)
{
    double other = NAN;
    refer(sample, result->digits, &other);
    double high = mpfr_get_d(r, N);
    mpfr_sub_d(r, r, high, N);
    double low = isfinite(high) ? mpfr_get_d(r, N) : 0;
    /* The target may lose the sign of a NaN as it converts the sample. */
    int any_sign = calls[sample->call].family == INTEGER || (is(sample, "copysign") && isnan(sample->y))
                   || ((is(sample, "fmin") || is(sample, "fmax")) && sample->x == sample->y);
    double value = any_sign && (high == 0 || isnan(sample->y)) ? copysign(result->high, high) : result->high;
    struct verdict verdict = { high, 0, NULL };
    if (is_same(high, value) && low == result->low && (isnan(other) || is_same(other, result->other)))
        return verdict;
    if (is_libgccs_fault(sample, result))
        return verdict;
    verdict.ulps = fabsl((long double)high - value + (low - result->low)) / ulp(high, result->digits);
    verdict.fault = isfinite(verdict.ulps) && isnan(other) ? "inexact" : "special";
    if (calls[sample->call].family == FUSED && rounds_twice(sample, result))
        verdict.fault = rounds_twice(sample, result);
    return verdict;
}

/* Whether Annex F fixes the result, and it is no multiple of pi. */
static int is_special(const struct sample *sample, long double truth)
{
    enum family family = calls[sample->call].family;
    int is_unary = family == UNARY || family == WAVE;
    if (isnan(sample->x) || isnan(sample->y) || (family == POWER && sample->x == 1))
        return 1;
    if (is_unary && fabs(sample->x) == 1)
        return is_extreme(truth);
    return (is_extreme(sample->x) || (!is_unary && is_extreme(sample->y))) && (is_extreme(truth) || fabsl(truth) == 1);
}

static int is_in_range(const struct sample *sample, double value)
{
    /* The constants round up in float, and down in double. */
    double half_turn = sample->type == FLOAT ? (float)M_PI : nextafter(M_PI, 4);
    if (is(sample, "sin") || is(sample, "cos") || is(sample, "tanh"))
        return fabs(value) <= 1;
    if (is(sample, "asin") || is(sample, "atan"))
        return fabs(value) <= half_turn / 2;
    if (is(sample, "acos") || is(sample, "atan2"))
        return fabs(value) <= half_turn;
    return is(sample, "tan") ? fabs(value) <= 1e20 : is(sample, "cosh") ? value >= 1 : !is(sample, "expm1") || value >= -1;
}

static struct verdict judge_inexact(const struct sample *sample, const struct result *result, long double truth)
{
    double value = result->high;
    if (isnan(truth) || isnan(value))
        return (struct verdict){ truth, 0, isnan(truth) && isnan(value) ? NULL : "special" };
    /* An infinity counts as the float after the greatest. */
    long double limit = ldexpl(1, greatest_exponent(result->digits)), size = fminl(fabsl(truth), limit);
    double ulps = fabsl(size - fminl(fabs(value), limit)) / ulp(size, result->digits);
    int is_wrong = (is_special(sample, truth) && !is_same(truth, value)) || !is_in_range(sample, value);
    return (struct verdict){ truth, ulps, is_wrong ? "special" : !signbit(truth) != !signbit(value) ? "sign" : NULL };
}

int main(int argc, char **argv)
{
    FILE *files[MAX_FILES];
    for (int at = 1; at < argc; at++)
        if (at >= MAX_FILES || !(files[at] = fopen(argv[at], "rb")))
            return perror(argv[at]), 2;
    mpfr_inits2(DBL_MANT_DIG, r, x, y, z, NULL);
    for (struct sample sample; argc > 1 && fread(&sample, sizeof sample, 1, files[1]);) {
        int is_exact = sample.call >= FIRST_EXACT;
        long double truth = is_exact ? 0 : (refer(&sample, LDBL_MANT_DIG, NULL), mpfr_get_ld(r, N));
        for (int at = 2; at < argc; at++) {
            struct result result;
            if (!fread(&result, sizeof result, 1, files[at]))
                return fprintf(stderr, "%s ends too soon\n", argv[at]), 2;
            if (result.is_skipped)
                continue;
            struct verdict verdict = is_exact ? judge_exact(&sample, &result) : judge_inexact(&sample, &result, truth);
            if (!verdict.fault && verdict.ulps <= 1)
                continue;
            const char *suffix = result.digits == FLT_MANT_DIG ? "f" : result.digits == DBL_MANT_DIG ? "" : "l";
            printf("%d %s%s %s %a %a %a %a %a %a\n", at - 2, calls[sample.call].name, suffix,
                   verdict.fault ? verdict.fault : "rounded", sample.x, sample.y, sample.z,
                   (double)verdict.truth, result.high, verdict.ulps);
        }
    }
    return 0;
}
