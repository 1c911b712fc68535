/* Frames in and out of the serial port. */
#ifndef LINK_H
#define LINK_H

#include "frame.h"

struct link_counters {
    uint32_t received;
    uint32_t sent;
    uint16_t bad_length;
    uint16_t bad_crc;
    uint16_t dropped;
};

extern struct link_counters link_counters;

/* Returns a frame when its last byte has arrived intact, and otherwise NULL. */
const struct frame *link_poll(void);
void link_send(const struct frame *frame);
void link_flush(void);

#endif
