/* A short packet grows by exactly one code byte, and then by the delimiter. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

enum { PACKET = 40 };
static uint8_t wire[PACKET + 2];

static size_t cobs_encode(const uint8_t *in, size_t length) {
    size_t code_at = 0, next = 1;
    for (size_t i = 0; i < length; i++) {
        if (in[i] == 0) {
            wire[code_at] = (uint8_t)(next - code_at);
            code_at = next++;
        } else {
            wire[next++] = in[i];
        }
    }
    wire[code_at] = (uint8_t)(next - code_at);
    wire[next] = 0; // fails
    return next + 1;
}

int main(void) {
    uint8_t packet[64];
    size_t length = (unsigned)input() & 63;
    for (size_t i = 0; i < length; i++) packet[i] = (uint8_t)input();
    if (length > PACKET + PICK(0, 1)) return -1;
    return (int)cobs_encode(packet, length);
}
