#include "recorder.h"

#define MEMORY_DATA (*(volatile uint8_t *)0x40020100u)
#define MEMORY_COMMIT (*(volatile uint32_t *)0x40020104u)

static struct event page[EVENTS_PER_PAGE];
static unsigned count;
static uint32_t pages_written;

uint32_t events_lost;

void recorder_add(const struct event *event)
{
    /* The overrun: this lets an eleventh event through. It should be `>=`. */
    if (count > EVENTS_PER_PAGE) {
        events_lost++;
        return;
    }
    page[count] = *event;
    count++;
}

/* The ground station decodes these bytes, so it depends on the layout of `struct event`. */
void recorder_flush(void)
{
    const uint8_t *bytes = (const uint8_t *)page;

    if (count == 0)
        return;
    for (unsigned i = 0; i < sizeof page; i++)
        MEMORY_DATA = bytes[i];
    MEMORY_COMMIT = pages_written++;
    count = 0;
}
