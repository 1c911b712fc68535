#include <stdbool.h>

#include "partition.h"

#define MILLISECONDS 1000000LL

APEX_INTEGER air_data_port, status_port, command_port;

static PROCESS_ATTRIBUTE_TYPE processes[] = {
    {50 * MILLISECONDS, 5 * MILLISECONDS, (void *)control_process, 4096, 20, HARD, "CONTROL"},
    {INFINITE_TIME_VALUE, INFINITE_TIME_VALUE, (void *)command_process, 4096, 10, SOFT, "COMMANDS"},
};

static bool create_ports(void) {
    RETURN_CODE_TYPE code;
    CREATE_SAMPLING_PORT("AIR_DATA", sizeof(struct air_data), DESTINATION, 100 * MILLISECONDS, &air_data_port, &code);
    if (code != NO_ERROR)
        return false;
    CREATE_SAMPLING_PORT("STATUS", sizeof(struct status), SOURCE, 100 * MILLISECONDS, &status_port, &code);
    if (code != NO_ERROR)
        return false;
    CREATE_QUEUING_PORT("COMMANDS", LONGEST_COMMAND, 4, DESTINATION, FIFO, &command_port, &code);
    return code == NO_ERROR;
}

static bool create_processes(void) {
    for (unsigned at = 0; at < sizeof processes / sizeof processes[0]; at++) {
        RETURN_CODE_TYPE code;
        APEX_INTEGER id;
        CREATE_PROCESS(&processes[at], &id, &code);
        if (code != NO_ERROR)
            return false;
        START(id, &code);
    }
    return true;
}

int main(void) {
    RETURN_CODE_TYPE code;
    if (!create_ports() || !create_processes())
        return 1;
    SET_PARTITION_MODE(NORMAL, &code);
    return 0;
}
