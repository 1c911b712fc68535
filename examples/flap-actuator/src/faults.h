/* Confirms, latches and logs faults. */
#ifndef FAULTS_H
#define FAULTS_H

#include <stdbool.h>
#include <stdint.h>

enum fault {
    FAULT_RESOLVER_A,
    FAULT_RESOLVER_B,
    FAULT_RESOLVER_C,
    FAULT_POSITION_LOST,
    FAULT_COMMAND_LOST,
    FAULT_OVERCURRENT,
    FAULT_JAM,
    FAULT_COUNT
};

void faults_next_cycle(void);
void faults_observe(enum fault fault, bool present);
bool faults_forbid_motion(void);
uint32_t faults_latched(void);
void faults_clear(void);

#endif
