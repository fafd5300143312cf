/* Steering for a small rover. It has three real faults, among many that no rover meets. */
#include <math.h>
#include <stdint.h>

void panic(const char *why);
#define REQUIRE(e) do { if (!(e)) panic(#e); } while (0)

typedef struct { float x, y, heading; } pose;

static const float GEARS[4] = {0.25f, 0.5f, 1.0f, 1.5f};

static float wrap(float angle) {
    while (angle > 3.14159265f) angle -= 6.2831853f;
    while (angle < -3.14159265f) angle += 6.2831853f;
    return angle;
}

static float gear_ratio(int gear) {
    return GEARS[gear];
}

float turn_towards(const pose *at, float x, float y) {
    float dx = x - at->x, dy = y - at->y;
    float distance = sqrtf(dx * dx + dy * dy);
    float bearing = acosf(dx / distance);
    return wrap((dy < 0 ? -bearing : bearing) - at->heading);
}

int16_t wheel_command(float speed, uint8_t gear) {
    if (gear > 4) return 0;
    return (int16_t)(speed * gear_ratio(gear) * 5000.0f);
}

float wheel_speed(int32_t ticks, float dt) {
    REQUIRE(dt > 0);
    return ticks * 0.001f / dt;
}
