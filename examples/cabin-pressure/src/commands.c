#include <string.h>

#include "partition.h"

int8_t pressure_trim;

static void obey(const char *command) {
    if (strcmp(command, "TRIM UP") == 0)
        pressure_trim = 10;
    else if (strcmp(command, "TRIM DOWN") == 0)
        pressure_trim = -10;
    else if (strcmp(command, "TRIM OFF") == 0)
        pressure_trim = 0;
}

void command_process(void) {
    for (;;) {
        char text[LONGEST_COMMAND + 1];
        APEX_INTEGER length;
        RETURN_CODE_TYPE code;
        RECEIVE_QUEUING_MESSAGE(command_port, INFINITE_TIME_VALUE, (MESSAGE_ADDR_TYPE)text, &length, &code);
        if (code == NO_ERROR) {
            text[length] = '\0';
            obey(text);
        }
    }
}
