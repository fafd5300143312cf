#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define SQUARE(x) ((x) * (x))

/* Four that users have reported against other tools. */
void sign_of_nan(void) { assert(signbit(copysign(NAN, -2.0))); }
float by_infinity(void) { return 1 / INFINITY; }
float narrowed(double large) { float small = large; return small; } // finds float-overflow
float nan_flows_in(float x) { return x + 0; }

float infinity_flows_on(float x)
{
    float square = SQUARE(x); // finds float-overflow
    float half = square / 2;
    return half - half; // finds float-nan
}

double ratio(double a, double b) { return a / b; } // finds float-overflow float-nan float-div-by-zero
float root(float x) { return sqrtf(x); } // finds float-nan
float safe_root(float x) { return sqrtf(fabsf(x)); }
float wrapped(float x) { return fmodf(x, 360); } // finds float-nan
float fused(float x) { return fmaf(x, 2, 1); } // finds float-overflow

int fits(float x) { return x >= -0x1p31f && x < 0x1p31f ? x : 0; }
int misfits(float x) { return x >= -0x1p31f && x <= 0x1p31f ? x : 0; } // finds float-to-int
unsigned char fraction(double x) { return x > -1 && x < 256 ? x : 0; }
int clamped(float x) { return fminf(fmaxf(x, 0), 100); }
long rounded(double x) { return lround(x); } // finds float-to-int

int promoted(short a, short b) { return a * b + 1; }
int also_promoted(unsigned short a) { return a * a; } // finds int-overflow
int quotient(int a, int b) { return a / b; } // finds int-overflow int-div-by-zero
int magnitude(int a) { return abs(a); } // finds int-overflow
unsigned wraps(unsigned a) { return a * 3 - 1; }
int into_the_sign(unsigned char a) { return a << 24; } // finds shift
unsigned too_far(unsigned a, unsigned char n) { return a >> n; } // finds shift
unsigned masked(unsigned a, int n) { return a << (n & 31); }

void exact_functions(float x)
{
    assert(!(floorf(x) > x) && !(ceilf(x) < x) && (fpclassify(x) == FP_ZERO) == (x == 0));
    assert(round(2.5) == 3 && rint(2.5) == 2 && fmod(-7.5, 2) == -1.5 && remainder(7.5, 2) == -0.5);
}
