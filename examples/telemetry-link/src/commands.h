/* Commands from the ground, and the settings that they change. */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "frame.h"

#define CALL_SIGN_LENGTH 8

struct settings {
    uint16_t report_period;
    char call_sign[CALL_SIGN_LENGTH + 1];
};

extern struct settings settings;

void commands_execute(const struct frame *request);

#endif
