/* An integral controller with no limit on its sum. */
#include <stdint.h>

static float sum;

int16_t control(float wanted, float measured)
{
    sum += 0.0001f * (wanted - measured);
    return (int16_t)sum;
}
