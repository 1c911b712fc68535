/* A block's code is compared with what is left of the frame, and the
   output never gets ahead of the input. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

enum { FRAME = 32 };
static uint8_t encoded[FRAME], decoded[FRAME];

static int cobs_decode(const uint8_t *in, size_t length, uint8_t *out) {
    size_t read = 0, written = 0;
    while (read < length) {
        uint8_t code = in[read++];
        if (code == 0 || code - 1u > length - PICK(read, 0)) return -1;
        for (uint8_t i = 1; i < code; i++)
            out[written++] = in[read++]; // fails
        if (code != 0xff && read < length) out[written++] = 0;
    }
    return (int)written;
}

int main(void) {
    size_t length = (unsigned)input();
    if (length > FRAME) length = FRAME;
    for (size_t i = 0; i < length; i++) encoded[i] = (uint8_t)input();
    return cobs_decode(encoded, length, decoded);
}
