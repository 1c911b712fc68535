#include "hardware.h"

struct interface {
    volatile uint32_t cycle;
    volatile uint32_t resolver[RESOLVER_COUNT];
    volatile uint32_t current;
    volatile uint32_t duty;
    volatile uint32_t direction;
    volatile uint32_t brake;
    volatile uint32_t bus_status;
    volatile uint32_t bus_receive;
    volatile uint32_t bus_transmit;
    volatile uint8_t console;
};

#define INTERFACE ((struct interface *)0xC3FA0000u)

#define CYCLE_STARTED 1u
#define RESOLVER_VALID 0x80000000u
#define BUS_WORD_WAITING 1u
#define CURRENT_MASK 0xFFFu
#define CURRENT_ZERO 2048
#define MILLIAMPS_PER_COUNT 10

void hardware_init(void)
{
    hardware_drive(0);
    hardware_set_brake(true);
}

void hardware_await_cycle(void)
{
    while ((INTERFACE->cycle & CYCLE_STARTED) == 0u) {
    }
    INTERFACE->cycle = CYCLE_STARTED;
}

bool hardware_read_resolver(unsigned lane, int32_t *counts)
{
    uint32_t word = INTERFACE->resolver[lane];

    if ((word & RESOLVER_VALID) == 0u)
        return false;
    *counts = (int32_t)(word & RESOLVER_MAX);
    return true;
}

/* In milliamperes. */
int32_t hardware_read_current(void)
{
    return ((int32_t)(INTERFACE->current & CURRENT_MASK) - CURRENT_ZERO) * MILLIAMPS_PER_COUNT;
}

void hardware_drive(int32_t duty)
{
    INTERFACE->direction = duty < 0;
    INTERFACE->duty = (uint32_t)(duty < 0 ? -duty : duty);
}

void hardware_set_brake(bool engaged)
{
    INTERFACE->brake = engaged;
}

bool hardware_receive(uint32_t *word)
{
    if ((INTERFACE->bus_status & BUS_WORD_WAITING) == 0u)
        return false;
    *word = INTERFACE->bus_receive;
    return true;
}

void hardware_transmit(uint32_t word)
{
    INTERFACE->bus_transmit = word;
}

void hardware_print(const char *text)
{
    while (*text != '\0')
        INTERFACE->console = (uint8_t)*text++;
}
