/* A second-order low-pass filter for a sensor, whose output goes to a 16-bit converter. */
#include <stdint.h>

struct filter {
    float b0, b1, b2, a1, a2;
    float s1, s2;
};

void filter_init(struct filter *f)
{
    *f = (struct filter){0.0200834f, 0.0401667f, 0.0200834f, -1.5610181f, 0.6413515f, 0, 0};
}

static float smooth(struct filter *f, float x)
{
    float y = f->b0 * x + f->s1;
    f->s1 = f->b1 * x - f->a1 * y + f->s2;
    f->s2 = f->b2 * x - f->a2 * y;
    return y;
}

int16_t filter_step(struct filter *f, float sample)
{
    return (int16_t)(32000 * smooth(f, sample));
}
