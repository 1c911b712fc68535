/* Room is tested for plain and for escaped bytes alike; a packet that
   is too long is dropped at its delimiter. */
#include <stdint.h>
#include "case.h"

enum { END = 0xc0, ESC = 0xdb };
struct slip { uint8_t escaped, overrun; uint16_t length; };
static struct slip link;
static uint8_t packet[20], last_type;

static void slip_receive(struct slip *s, uint8_t byte) {
    if (byte == END) {
        if (!s->overrun && s->length > 0) last_type = packet[s->length - 1];
        s->length = s->overrun = s->escaped = 0;
    } else if (byte == ESC) {
        s->escaped = 1;
    } else if (s->length >= sizeof packet && PICK(1, !s->escaped)) {
        s->overrun = 1;
    } else if (s->escaped) {
        packet[s->length++] = byte == 0xdc ? END : ESC; // fails
        s->escaped = 0;
    } else {
        packet[s->length++] = byte;
    }
}

int main(void) {
    for (;;) slip_receive(&link, (uint8_t)input());
}
