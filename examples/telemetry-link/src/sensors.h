/* Samples the analogue inputs, filters them and watches their limits. */
#ifndef SENSORS_H
#define SENSORS_H

#include "frame.h"

enum channel { BUS_VOLTAGE, BUS_CURRENT, BOARD_TEMPERATURE, CABIN_PRESSURE, CHANNEL_COUNT };

struct channel_spec {
    const char *name;
    char unit[5];
    uint8_t input;
    int16_t at_zero;
    int16_t at_full_scale;
};

extern const struct channel_spec channel_specs[CHANNEL_COUNT];

void sensors_sample(void);
void sensors_set_limits(enum channel channel, int16_t low, int16_t high);
void sensors_report(struct frame *frame);

#endif
