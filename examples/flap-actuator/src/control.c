#include "control.h"

#include "hardware.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define SLEW_PER_CYCLE 3
#define GAIN_SCALE 256
#define INTEGRAL_MAX 20000

struct breakpoint {
    int16_t knots;
    int16_t angle;
};

struct gains {
    int16_t proportional, integral, derivative;
};

static const int16_t detent_angles[DETENT_COUNT] = { 0, 500, 1500, 2500, ANGLE_MAX };

/* Load relief: the greatest extension at each airspeed. */
static const struct breakpoint relief[] = {
    { 0, ANGLE_MAX }, { 160, ANGLE_MAX }, { 180, 2500 }, { 200, 1500 }, { 230, 500 }, { 250, 0 },
};

/* The air load helps the motor to retract, and opposes it in extending. */
static const struct gains extending = { 900, 6, 300 };
static const struct gains retracting = { 600, 4, 400 };

static struct {
    int32_t setpoint;
    int32_t integral;
    int32_t last_error;
} loop;

static int32_t clamp(int32_t value, int32_t least, int32_t greatest)
{
    if (value < least)
        return least;
    return value > greatest ? greatest : value;
}

static int32_t relief_limit(int32_t knots)
{
    for (unsigned i = 1; i < COUNT_OF(relief); i++) {
        const struct breakpoint *from = &relief[i - 1], *to = &relief[i];

        if (knots < to->knots)
            return from->angle + (to->angle - from->angle) * (knots - from->knots) / (to->knots - from->knots);
    }
    return 0;
}

int32_t control_target(int32_t detent, int32_t knots)
{
    return clamp(relief_limit(knots), 0, detent_angles[clamp(detent, 0, DETENT_COUNT - 1)]);
}

void control_reset(int32_t position)
{
    loop.setpoint = position;
    loop.integral = 0;
    loop.last_error = 0;
}

int32_t control_step(int32_t target, int32_t position)
{
    const struct gains *gains = target > position ? &extending : &retracting;
    int32_t step = clamp(target - loop.setpoint, -SLEW_PER_CYCLE, SLEW_PER_CYCLE);
    int32_t error, effort;

    loop.setpoint = clamp(loop.setpoint + step, 0, ANGLE_MAX);
    error = loop.setpoint - position;
    loop.integral = clamp(loop.integral + error, -INTEGRAL_MAX, INTEGRAL_MAX);
    effort = gains->proportional * error + gains->integral * loop.integral
           + gains->derivative * (error - loop.last_error);
    loop.last_error = error;
    return clamp(effort / GAIN_SCALE, -DUTY_MAX, DUTY_MAX);
}
