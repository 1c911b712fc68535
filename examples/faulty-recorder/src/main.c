/* Records each change of twelve discrete inputs. */
#include "recorder.h"

#define DISCRETES (*(volatile uint32_t *)0x40020010u)
#define CLOCK (*(volatile uint16_t *)0x40020020u)
#define MEMORY_READY (*(volatile uint32_t *)0x40020108u)

#define DISCRETE_COUNT 12

static const enum severity severities[DISCRETE_COUNT] = {
    WARNING, WARNING, WARNING, CAUTION, CAUTION, CAUTION, CAUTION, ADVISORY, ADVISORY, ADVISORY, ADVISORY, ADVISORY,
};

static void scan(void)
{
    static uint32_t previous;
    uint32_t current = DISCRETES;

    for (uint8_t source = 0; source < DISCRETE_COUNT; source++) {
        if ((current ^ previous) & (1u << source)) {
            struct event event = { CLOCK, severities[source], source };

            recorder_add(&event);
        }
    }
    previous = current;
}

int main(void)
{
    for (;;) {
        scan();
        if (MEMORY_READY)
            recorder_flush();
    }
}
