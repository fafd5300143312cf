/* A PID controller whose state is behind a pointer. */

#include <math.h>
#include <stdbool.h>

enum mode { OFF, PROPORTIONAL, FULL };

struct pid {
    enum mode mode;
    float gain[3];
    float integral, last_error, limit;
};

unsigned saturations;

static bool winds_up(float output, float error, float limit)
{
    return (output > limit && error > 0.0f) || (output < -limit && error < 0.0f);
}

float pid_step(struct pid *pid, float error, float dt)
{
    float output = pid->gain[0] * error;
    switch (pid->mode) {
    case FULL:
        output += pid->gain[1] * pid->integral;
        output += pid->gain[2] * (error - pid->last_error) / dt;
        if (!winds_up(output, error, pid->limit))
            pid->integral += error * dt;
        break;
    case PROPORTIONAL:
        pid->integral = 0.0f;
        break;
    default:
        return 0.0f;
    }
    pid->last_error = error;
    if (fabsf(output) > pid->limit) {
        saturations++;
        output = copysignf(pid->limit, output);
    }
    return output;
}
