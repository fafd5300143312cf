#include <assert.h>
#include <math.h>

int sink;

static int in_range(float x) { return fabsf(x) >= 0.01f && fabsf(x) <= 100; }

float angle(float ax, float ay, float bx, float by)
{
    if (!(in_range(ax) && in_range(ay) && in_range(bx) && in_range(by)))
        return 0;
    float cosine = (ax * bx + ay * by) / (sqrtf(ax * ax + ay * ay) * sqrtf(bx * bx + by * by));
    return acosf(cosine); // finds float-nan
}

float clamped_angle(float ax, float ay, float bx, float by)
{
    if (!(in_range(ax) && in_range(ay) && in_range(bx) && in_range(by)))
        return 0;
    float cosine = (ax * bx + ay * by) / (sqrtf(ax * ax + ay * ay) * sqrtf(bx * bx + by * by));
    return acosf(fminf(fmaxf(cosine, -1), 1));
}

void ranges(double x, double y)
{
    if (!isfinite(x) || !isfinite(y))
        return;
    if (sin(x) > 1 || fabs(atan2(y, x)) > 3.1416 || tanh(x) < -1)
        sink = 1; // finds statement
    if (x >= 0 && x <= 0.5 && sin(x) > 0.48)
        sink = 2; // finds statement
    if (x >= 0 && x <= 0.5 && sin(x) > 0.4794)
        sink = 3;
    if (x == y && cos(x) > 0.5 && cos(y) < 0.4)
        sink = 4; // finds statement
    sink = 1000 * asin(sin(x));
}

void faults(double x, float f)
{
    double volatile out;
    out = exp(x); // finds float-overflow
    out = log(x); // finds float-nan float-div-by-zero
    out = powf(f, 2); // finds float-overflow
    out = cosf(f); // finds float-nan
    if (x > -700 && x < 700)
        out = log(1 + exp(x));
    if (f > 0 && f < 100)
        out = powf(f, 2.2f) / hypotf(f, 1);
}

void one_value(double x)
{
    if (x > 1 && x < 100)
        assert(log(x) != 2.5); // finds assertion
}

/* True of this library, but not of all that are as accurate. */
void last_bits(void)
{
    assert(exp(1) == M_E); // finds assertion?
}
