/* Sixteen channels of eleven bits use up exactly 22 bytes,
   because a byte is fetched only when bits are lacking. */
#include <stdint.h>
#include "case.h"

static uint8_t body[22];
static uint16_t channels[16];

static void unpack(const uint8_t *next) {
    uint32_t pool = 0;
    unsigned have = 0;
    for (int channel = 0; channel < 16; channel++) {
        while (have < PICK(11, 12)) {
            pool |= (uint32_t)*next++ << have; // fails
            have += 8;
        }
        channels[channel] = pool & 0x7ff;
        pool >>= 11;
        have -= 11;
    }
}

int main(void) {
    for (;;) {
        for (unsigned i = 0; i < sizeof body; i++) body[i] = (uint8_t)input();
        unpack(body);
    }
}
