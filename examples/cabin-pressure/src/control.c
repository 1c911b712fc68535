#include "partition.h"

#define FULLY_OPEN 1000
#define FEET_PER_STEP 5000

/* The cabin pressure in hPa at each step of altitude. */
static const int16_t schedule[] = {1013, 980, 945, 910, 875, 840, 805, 775, 753};
#define STEPS (int)(sizeof schedule / sizeof schedule[0])

static int clamp(int value, int low, int high) { return value < low ? low : value > high ? high : value; }

static int wanted_pressure(int32_t feet) { return schedule[clamp(feet / FEET_PER_STEP, 0, STEPS - 1)] + pressure_trim; }

/* The converter spans 500 to 1,100 hPa. */
static int cabin_pressure(void) { return 500 + pressure_sample() * 600 / 4095; }

void control_process(void) {
    int32_t altitude = 0;
    int opening = 0;
    for (;;) {
        struct air_data air;
        APEX_INTEGER length;
        VALIDITY_TYPE validity;
        RETURN_CODE_TYPE code;
        READ_SAMPLING_MESSAGE(air_data_port, (MESSAGE_ADDR_TYPE)&air, &length, &validity, &code);
        if (code == NO_ERROR && validity == VALID && length == sizeof air)
            altitude = air.altitude_feet;

        int pressure = cabin_pressure();
        opening = clamp(opening + (pressure - wanted_pressure(altitude)) / 4, 0, FULLY_OPEN);
        valve_move(opening);

        struct status status = {(int16_t)pressure, (int16_t)opening};
        WRITE_SAMPLING_MESSAGE(status_port, (MESSAGE_ADDR_TYPE)&status, sizeof status, &code);
        PERIODIC_WAIT(&code);
    }
}
