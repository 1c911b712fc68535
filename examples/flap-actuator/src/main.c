/* Moves a flap to the lever's detent, within the load-relief limit, and brakes it on a fault. */
#include "bus.h"
#include "control.h"
#include "faults.h"
#include "hardware.h"
#include "position.h"

#define START_BAND 40
#define STOP_BAND 10
#define CURRENT_LIMIT 15000

enum mode { HOLDING, MOVING, FAILED, MODE_COUNT };

struct situation {
    int32_t position;
    int32_t previous_position;
    int32_t target;
};

static int32_t magnitude(int32_t value)
{
    return value < 0 ? -value : value;
}

static enum mode hold(const struct situation *now)
{
    hardware_drive(0);
    hardware_set_brake(true);
    if (magnitude(now->target - now->position) < START_BAND)
        return HOLDING;
    control_reset(now->position);
    return MOVING;
}

static enum mode move(const struct situation *now)
{
    int32_t duty = control_step(now->target, now->position);

    hardware_set_brake(false);
    hardware_drive(duty);
    faults_observe(FAULT_JAM, magnitude(duty) == DUTY_MAX && now->position == now->previous_position);
    return magnitude(now->target - now->position) < STOP_BAND ? HOLDING : MOVING;
}

static enum mode await_reset(const struct situation *now)
{
    int32_t reset;

    (void)now;
    hardware_drive(0);
    hardware_set_brake(true);
    if (!bus_read(INPUT_RESET, &reset) || reset == 0)
        return FAILED;
    faults_clear();
    return HOLDING;
}

static enum mode (*const modes[MODE_COUNT])(const struct situation *) = {
    [HOLDING] = hold,
    [MOVING] = move,
    [FAILED] = await_reset,
};

/* Without a fresh command, the last target stands. */
static void observe(struct situation *now)
{
    int32_t detent, knots;

    bus_update();
    now->previous_position = now->position;
    faults_observe(FAULT_POSITION_LOST, !position_vote(&now->position));
    faults_observe(FAULT_OVERCURRENT, magnitude(hardware_read_current()) > CURRENT_LIMIT);
    if (bus_read(INPUT_LEVER, &detent) && bus_read(INPUT_AIRSPEED, &knots)) {
        now->target = control_target(detent, knots);
        faults_observe(FAULT_COMMAND_LOST, false);
    } else {
        faults_observe(FAULT_COMMAND_LOST, true);
    }
}

int main(void)
{
    struct situation now = { 0 };
    enum mode mode = HOLDING;

    hardware_init();
    if (position_vote(&now.position))
        now.target = now.position;
    for (;;) {
        hardware_await_cycle();
        faults_next_cycle();
        observe(&now);
        if (faults_forbid_motion())
            mode = FAILED;
        mode = modes[mode](&now);
        bus_write(LABEL_POSITION, (uint32_t)now.position);
        bus_write(LABEL_STATUS, faults_latched() << 2 | mode);
    }
}
