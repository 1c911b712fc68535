#include "faults.h"

#include <string.h>

#include "hardware.h"

#define HISTORY_LENGTH 16u
#define CYCLE_DIGITS 8

static const struct fault_spec {
    char name[16];
    uint8_t confirmation;
    bool stops_motor;
} fault_specs[FAULT_COUNT] = {
    [FAULT_RESOLVER_A] = { "resolver A", 10, false },
    [FAULT_RESOLVER_B] = { "resolver B", 10, false },
    [FAULT_RESOLVER_C] = { "resolver C", 10, false },
    [FAULT_POSITION_LOST] = { "position lost", 3, true },
    [FAULT_COMMAND_LOST] = { "command lost", 100, false },
    [FAULT_OVERCURRENT] = { "overcurrent", 5, true },
    [FAULT_JAM] = { "jam", 200, true },
};

/* Read out by the maintenance computer. */
struct fault_history {
    uint32_t total;
    struct {
        uint32_t cycle;
        enum fault fault;
    } entries[HISTORY_LENGTH];
} fault_history;

static uint8_t counters[FAULT_COUNT];
static uint32_t latched;
static uint32_t cycle;

/* Prints a line such as "0001F3A0 overcurrent". */
static void announce(enum fault fault)
{
    static const char digits[] = "0123456789ABCDEF";
    char line[CYCLE_DIGITS + sizeof fault_specs[0].name + 2];

    for (int i = 0; i < CYCLE_DIGITS; i++)
        line[i] = digits[(cycle >> (28 - 4 * i)) & 0xFu];
    line[CYCLE_DIGITS] = ' ';
    strcpy(&line[CYCLE_DIGITS + 1], fault_specs[fault].name);
    strcat(line, "\n");
    hardware_print(line);
}

static void latch(enum fault fault)
{
    unsigned slot = fault_history.total++ % HISTORY_LENGTH;

    fault_history.entries[slot].cycle = cycle;
    fault_history.entries[slot].fault = fault;
    latched |= 1u << fault;
    announce(fault);
}

void faults_next_cycle(void)
{
    cycle++;
}

void faults_observe(enum fault fault, bool present)
{
    if (!present)
        counters[fault] = 0;
    else if (counters[fault] < fault_specs[fault].confirmation)
        counters[fault]++;
    else if ((latched & (1u << fault)) == 0u)
        latch(fault);
}

bool faults_forbid_motion(void)
{
    for (unsigned fault = 0; fault < FAULT_COUNT; fault++) {
        if (fault_specs[fault].stops_motor && (latched & (1u << fault)) != 0u)
            return true;
    }
    return false;
}

uint32_t faults_latched(void)
{
    return latched;
}

void faults_clear(void)
{
    memset(counters, 0, sizeof counters);
    latched = 0;
}
