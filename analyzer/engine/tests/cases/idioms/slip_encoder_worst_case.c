/* Every byte may be escaped into two, and a delimiter stands at each end:
   the wire buffer holds twice the packet and two more. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

enum { END = 0xc0, ESC = 0xdb, MTU = 12 };
static uint8_t wire[2 * MTU + PICK(2, 1)];

static size_t slip_encode(const uint8_t *packet, size_t length) {
    size_t n = 0;
    wire[n++] = END;
    for (size_t i = 0; i < length; i++) {
        if (packet[i] == END || packet[i] == ESC) {
            wire[n++] = ESC;
            wire[n++] = packet[i] == END ? 0xdc : 0xdd;
        } else {
            wire[n++] = packet[i];
        }
    }
    wire[n++] = END; // fails
    return n;
}

int main(void) {
    uint8_t packet[MTU];
    size_t length = (unsigned)input();
    if (length > MTU) length = MTU;
    for (size_t i = 0; i < length; i++) packet[i] = (uint8_t)input();
    return (int)slip_encode(packet, length);
}
