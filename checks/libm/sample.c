/* Writes arguments that aim at the places where math functions go wrong: sample COUNT SEED */

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>

#include "functions.h"

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
#define PICK(array) (array)[below(COUNT(array))]

static enum type type;
static int digits, emax;

static int below(int limit) { return lrand48() % limit; }
static double fraction(void) { return drand48() + drand48() * 0x1p-48; }
static double between(double low, double high) { return low + (high - low) * fraction(); }
static double either_sign(double x) { return below(2) ? x : -x; }
static double rounded(double x) { return type == FLOAT ? (float)x : x; }
static double of_size(int low, int high) { return ldexp(1 + fraction(), low + below(high - low + 1)); }

/* As often a few floats away as a few thousand or a few million. */
static double near(double x)
{
    double steps = below(3) ? floor(of_size(-1, digits - 4)) : below(3);
    double ulp = ldexp(1, fmax(logb(x), 1 - emax) - digits + below(2));
    return rounded(isfinite(x) ? rounded(x) + either_sign(steps) * ulp : x);
}

/* For each binade, the floats that are nearest to multiples of pi/2, by continued fractions. */
static double hard[8192];
static int hard_count;

static void find_hard_angles(void)
{
    mpfr_t rest;
    mpfr_init2(rest, 1500);
    hard_count = 0;
    for (int exponent = -digits; exponent <= emax - digits; exponent++) {
        mpfr_const_pi(rest, MPFR_RNDN);
        mpfr_ui_div(rest, 1, rest, MPFR_RNDN);
        mpfr_mul_2si(rest, rest, exponent + 1, MPFR_RNDN);
        double last[3] = { 0, 0, 1 };
        for (;;) {
            mpfr_frac(rest, rest, MPFR_RNDN);
            mpfr_ui_div(rest, 1, rest, MPFR_RNDN);
            double next = floor(mpfr_get_d(rest, MPFR_RNDZ)) * last[2] + last[1];
            if (next >= ldexp(1, digits))
                break;
            last[0] = last[1], last[1] = last[2], last[2] = next;
        }
        for (int at = 0; at < 3; at++)
            hard[hard_count++] = ldexp(last[at], exponent);
    }
    mpfr_clear(rest);
}

static double special(void)
{
    double least = ldexp(1, 2 - emax - digits), greatest = ldexp(2 - ldexp(1, 1 - digits), emax);
    double all[] = { 0, 1, 2, 3, 0.5, INFINITY, NAN, least, ldexp(1, 1 - emax), greatest };
    return either_sign(PICK(all));
}

static double any(void)
{
    /* Where exp, exp2 and cosh overflow or underflow, and where algorithms switch. */
    double edges[] = { 0, 1, 1, 1, 0.5, 2, M_SQRT2, M_SQRT1_2, M_LN2, M_LN2 / 2, 22, emax + 1, emax - 1,
                       emax + digits - 1, (emax + 1) * M_LN2, (emax + 2) * M_LN2, (emax - 1) * M_LN2,
                       (emax + digits - 1) * M_LN2, 0x1p31, 0x1p63, ldexp(1, digits - 1) };
    switch (below(12)) {
    case 0: return special();
    case 1: case 2: return rounded(either_sign(of_size(1 - emax - digits, emax)));
    case 3: case 4: return rounded(either_sign(of_size(-digits, digits + 12)));
    case 5: return rounded(between(-1, 1));
    case 6: return either_sign(near(1));
    case 7: return rounded(either_sign(of_size(-3, 3)));
    case 8: return rounded(between(-1.1, 1.1) * emax);
    case 9: return either_sign(near(below(2) ? floor(of_size(0, 64)) + 0.5 * below(2) : ldexp(1, below(2 * emax) - emax)));
    default: return either_sign(near(PICK(edges)));
    }
}

static double angle(void)
{
    switch (below(4)) {
    case 0: return either_sign(rounded(hard[below(below(2) ? hard_count : 3 * 32)] * (1 + below(2) * below(16))));
    case 1: return either_sign(near(floor(of_size(0, below(2) ? 8 : digits)) * M_PI_4));
    default: return any();
    }
}

/* One for which the power is in range, or at the edge of it. */
static double exponent_for(double x)
{
    double edges[] = { emax + 1, 1 - emax, 1 - emax - digits };
    double y = (below(4) ? between(-emax - digits, emax + 1) : near(PICK(edges))) / log2(fabs(x));
    return rounded(x < 0 || !below(8) ? round(y) : y);
}

/* Few bits are set, so sums and products fall on and beside ties. */
static double sparse(void)
{
    double x = 1;
    for (int bits = below(4); bits--;)
        x += either_sign(ldexp(1, -1 - below(digits)));
    return rounded(either_sign(ldexp(x, below(4) ? below(2 * digits) - digits : below(2 * emax) - emax)));
}

static struct sample draw(int call, enum family family)
{
    double x = family == WAVE ? angle() : any(), y = 0, z = 0;
    switch (family) {
    case POWER:
        x = below(3) ? x : either_sign(near(1));
        y = below(3) ? exponent_for(x) : any();
        break;
    case POWER_OF_TEN:
        x = 10, y = below(2) ? exponent_for(x) : any();
        break;
    case PAIR:
        y = below(2) ? any() : either_sign(below(4) ? rounded(x * of_size(-4, 4)) : near(x));
        break;
    case QUOTIENT:
        y = any();
        x = below(2) ? x : near(y * floor(of_size(0, 8)) / 2);
        break;
    case FUSED:
        x = below(2) ? sparse() : x, y = below(2) ? sparse() : any();
        z = below(2) ? near(-x * y) : below(2) ? sparse() : any();
        break;
    case SCALE:
        y = below(2) ? below(4 * emax) - 2 * emax : floor(of_size(0, 30));
        y = below(3) || !isnormal(x) ? rounded(either_sign(fmin(y, 0x7fffff80))) : 1 - emax - logb(x) - below(digits + 3);
        break;
    default:
        break;
    }
    if (!below(50) && (family == POWER || family == PAIR || family == QUOTIENT || family == FUSED))
        x = special(), y = special(), z = family == FUSED ? special() : 0;
    return (struct sample){ call, type, x, y, z };
}

int main(int argc, char **argv)
{
#define FAMILY(name, family, call, reference) family,
    static const enum family inexact[] = { INEXACT(FAMILY) }, all[] = { INEXACT(FAMILY) EXACT(FAMILY) };
    if (argc != 3)
        return 2;
    srand48(atol(argv[2]));
    for (type = FLOAT; type <= LONG_DOUBLE; type++) {
        digits = type == FLOAT ? FLT_MANT_DIG : DBL_MANT_DIG;
        emax = (type == FLOAT ? FLT_MAX_EXP : DBL_MAX_EXP) - 1;
        find_hard_angles();
        for (int call = type == LONG_DOUBLE ? COUNT(inexact) : 0; call < COUNT(all); call++) {
            /* A second argument needs more samples, and an exact function fewer. */
            long count = atol(argv[1]) * (all[call] == POWER ? 4 : 1) / (call < COUNT(inexact) ? 1 : 4);
            while (count--) {
                struct sample sample = draw(call, all[call]);
                fwrite(&sample, sizeof sample, 1, stdout);
            }
        }
    }
    return fflush(stdout) != 0;
}
