/* A motor's throttle: from a stick position and the battery's voltage to a PWM duty cycle. */

#include <stdint.h>

#define PWM_PERIOD 2000

#ifndef DEAD_BAND
#define DEAD_BAND 5 /* per cent of the stick's travel */
#endif
#if DEAD_BAND < 0 || DEAD_BAND > 100
#error DEAD_BAND is a percentage
#endif

static float clamp(float x, float low, float high)
{
    if (x < low)
        return low;
    if (x > high)
        return high;
    return x;
}

uint16_t throttle(float stick, float volts)
{
    float percent = 100.0f * clamp(stick, 0.0f, 1.0f);
    if (percent < DEAD_BAND)
        return 0;

    float demand = (percent - DEAD_BAND) / (100 - DEAD_BAND);
    if (demand > 1.0f)
        demand = 1.0f;

    /* A flat battery needs a longer pulse for the same power. */
    float duty = demand * (11.1f / volts);
    return (uint16_t)(clamp(duty, 0.0f, 1.0f) * PWM_PERIOD);
}
