/* The calls that are measured, and the records in which arguments and results travel. */

/* What the samples aim at, and how a result is judged. */
enum family { UNARY, WAVE, POWER, POWER_OF_TEN, PAIR, ROOT, WHOLE, INTEGER, QUOTIENT, FUSED, SCALE };

/* The name, the family, the call on x, y and z with F() around each name, and MPFR's call.
   Compilers turn sin and cos into sincos, and pow(10, y) into exp10, so those count as these. */
#define INEXACT(X) \
    X(sin, WAVE, F(sin)(x), mpfr_sin(r, x, N)) \
    X(cos, WAVE, F(cos)(x), mpfr_cos(r, x, N)) \
    X(sin, WAVE, (F(sincos)(x, &y, &z), y), mpfr_sin(r, x, N)) \
    X(cos, WAVE, (F(sincos)(x, &y, &z), z), mpfr_cos(r, x, N)) \
    X(tan, WAVE, F(tan)(x), mpfr_tan(r, x, N)) \
    X(asin, UNARY, F(asin)(x), mpfr_asin(r, x, N)) \
    X(acos, UNARY, F(acos)(x), mpfr_acos(r, x, N)) \
    X(atan, UNARY, F(atan)(x), mpfr_atan(r, x, N)) \
    X(atan2, PAIR, F(atan2)(x, y), mpfr_atan2(r, x, y, N)) \
    X(sinh, UNARY, F(sinh)(x), mpfr_sinh(r, x, N)) \
    X(cosh, UNARY, F(cosh)(x), mpfr_cosh(r, x, N)) \
    X(tanh, UNARY, F(tanh)(x), mpfr_tanh(r, x, N)) \
    X(asinh, UNARY, F(asinh)(x), mpfr_asinh(r, x, N)) \
    X(acosh, UNARY, F(acosh)(x), mpfr_acosh(r, x, N)) \
    X(atanh, UNARY, F(atanh)(x), mpfr_atanh(r, x, N)) \
    X(exp, UNARY, F(exp)(x), mpfr_exp(r, x, N)) \
    X(exp2, UNARY, F(exp2)(x), mpfr_exp2(r, x, N)) \
    X(expm1, UNARY, F(expm1)(x), mpfr_expm1(r, x, N)) \
    X(log, UNARY, F(log)(x), mpfr_log(r, x, N)) \
    X(log2, UNARY, F(log2)(x), mpfr_log2(r, x, N)) \
    X(log10, UNARY, F(log10)(x), mpfr_log10(r, x, N)) \
    X(log1p, UNARY, F(log1p)(x), mpfr_log1p(r, x, N)) \
    X(pow, POWER, F(pow)(x, y), mpfr_pow(r, x, y, N)) \
    X(pow, POWER_OF_TEN, F(exp10)(y), mpfr_pow(r, x, y, N)) \
    X(hypot, PAIR, F(hypot)(x, y), mpfr_hypot(r, x, y, N))

/* A second result goes to `other`. */
#define EXACT(X) \
    X(fabs, WHOLE, F(fabs)(x), mpfr_abs(r, x, N)) \
    X(sqrt, ROOT, F(sqrt)(x), mpfr_sqrt(r, x, N)) \
    X(fma, FUSED, F(fma)(x, y, z), mpfr_fma(r, x, y, z, N)) \
    X(floor, WHOLE, F(floor)(x), mpfr_rint_floor(r, x, N)) \
    X(ceil, WHOLE, F(ceil)(x), mpfr_rint_ceil(r, x, N)) \
    X(trunc, WHOLE, F(trunc)(x), mpfr_rint_trunc(r, x, N)) \
    X(round, WHOLE, F(round)(x), mpfr_rint_round(r, x, N)) \
    X(rint, WHOLE, F(rint)(x), mpfr_rint_roundeven(r, x, N)) \
    X(nearbyint, WHOLE, F(nearbyint)(x), mpfr_rint_roundeven(r, x, N)) \
    X(lround, INTEGER, FITTING(LONG, F(lround)), mpfr_rint_round(r, x, N)) \
    X(lrint, INTEGER, FITTING(LONG, F(lrint)), mpfr_rint_roundeven(r, x, N)) \
    X(llround, INTEGER, FITTING(LLONG, F(llround)), mpfr_rint_round(r, x, N)) \
    X(llrint, INTEGER, FITTING(LLONG, F(llrint)), mpfr_rint_roundeven(r, x, N)) \
    X(fmin, PAIR, F(fmin)(x, y), mpfr_min(r, x, y, N)) \
    X(fmax, PAIR, F(fmax)(x, y), mpfr_max(r, x, y, N)) \
    X(fdim, PAIR, F(fdim)(x, y), mpfr_dim(r, x, y, N)) \
    X(fmod, QUOTIENT, F(fmod)(x, y), mpfr_fmod(r, x, y, N)) \
    X(remainder, QUOTIENT, F(remainder)(x, y), mpfr_remainder(r, x, y, N)) \
    X(copysign, PAIR, F(copysign)(x, y), mpfr_copysign(r, x, y, N)) \
    X(nextafter, PAIR, F(nextafter)(x, y), next_after(r, x, y)) \
    X(ldexp, SCALE, F(ldexp)(x, (int)y), mpfr_mul_2si(r, x, mpfr_get_si(y, N), N)) \
    X(scalbn, SCALE, F(scalbn)(x, (int)y), mpfr_mul_2si(r, x, mpfr_get_si(y, N), N)) \
    X(scalbln, SCALE, F(scalbln)(x, (long)y), mpfr_mul_2si(r, x, mpfr_get_si(y, N), N)) \
    X(frexp, WHOLE, (z = F(frexp)(x, &power), other = power, z), split_exponent(r, x, other)) \
    X(modf, WHOLE, (z = F(modf)(x, &y), other = y, z), split_fraction(r, x, other))

enum type { FLOAT, DOUBLE, LONG_DOUBLE };

/* `call` counts through INEXACT and then EXACT. */
struct sample { int call, type; double x, y, z; };

/* A long double is the sum of `high` and `low`, to 106 bits. The judge splits its own alike. */
struct result { double high, low, other; int digits, is_skipped; };
