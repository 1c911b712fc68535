#include "position.h"

#include "control.h"
#include "faults.h"
#include "hardware.h"

#define TOLERANCE 60

/* What each resolver reads with the flap fully up, as rigged. */
static const int16_t rigging[RESOLVER_COUNT] = { 212, 198, 240 };

static int32_t to_angle(unsigned lane, int32_t counts)
{
    return (counts - rigging[lane]) * (ANGLE_MAX + 200) / RESOLVER_MAX;
}

static bool agree(int32_t first, int32_t second)
{
    return first - second <= TOLERANCE && second - first <= TOLERANCE;
}

bool position_vote(int32_t *angle)
{
    int32_t angles[RESOLVER_COUNT] = { 0 };
    bool valid[RESOLVER_COUNT];

    for (unsigned lane = 0; lane < RESOLVER_COUNT; lane++) {
        int32_t counts;

        valid[lane] = false;
        if (hardware_read_resolver(lane, &counts)) {
            angles[lane] = to_angle(lane, counts);
            valid[lane] = true;
        }
        faults_observe(FAULT_RESOLVER_A + lane, !valid[lane]);
    }
    for (unsigned lane = 0; lane < RESOLVER_COUNT; lane++) {
        unsigned next = (lane + 1) % RESOLVER_COUNT;

        if (valid[lane] && valid[next] && agree(angles[lane], angles[next])) {
            *angle = (angles[lane] + angles[next]) / 2;
            return true;
        }
    }
    return false;
}
