#ifndef PARTITION_H
#define PARTITION_H

#include <stdint.h>

#include "apex.h"

#define LONGEST_COMMAND 16

struct air_data {
    int32_t altitude_feet;
    int32_t climb_rate;
};

struct status {
    int16_t cabin_hectopascals;
    int16_t valve_permille;
};

extern APEX_INTEGER air_data_port, status_port, command_port;

/* Added to the scheduled pressure, in hPa. The command process sets it, and the control process reads it. */
extern int8_t pressure_trim;

void control_process(void);
void command_process(void);

int pressure_sample(void);
void valve_move(int permille);

#endif
