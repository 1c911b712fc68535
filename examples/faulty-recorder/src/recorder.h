/* Collects events, and writes them to the crash-protected memory a page at a time. */
#ifndef RECORDER_H
#define RECORDER_H

#include <stdint.h>

#define EVENTS_PER_PAGE 10

enum severity { ADVISORY, CAUTION, WARNING };

struct event {
    uint16_t time;
    enum severity severity;
    uint8_t source;
};

void recorder_add(const struct event *event);
void recorder_flush(void);

#endif
