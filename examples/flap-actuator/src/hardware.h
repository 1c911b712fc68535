/* The interface chip of the actuator: resolvers, motor bridge, brake, data bus and timer. */
#ifndef HARDWARE_H
#define HARDWARE_H

#include <stdbool.h>
#include <stdint.h>

#define RESOLVER_COUNT 3
#define RESOLVER_MAX 16383
#define DUTY_MAX 1000

void hardware_init(void);
void hardware_await_cycle(void);
bool hardware_read_resolver(unsigned lane, int32_t *counts);
int32_t hardware_read_current(void);
void hardware_drive(int32_t duty);
void hardware_set_brake(bool engaged);
bool hardware_receive(uint32_t *word);
void hardware_transmit(uint32_t word);
void hardware_print(const char *text);

#endif
