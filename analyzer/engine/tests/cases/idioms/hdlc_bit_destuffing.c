/* Bits are packed into the frame until it is full; the limit is counted in bits. */
#include <stdint.h>
#include "case.h"

static uint8_t frame[8], ones;
static uint16_t bits, frames_seen;

static void on_bit(unsigned bit) {
    if (bit) {
        if (ones < 7) ones++;
    } else {
        uint8_t run = ones;
        ones = 0;
        if (run == 5) return;
        if (run == 6) {
            if (bits >= 32) frames_seen++;
            bits = 0;
            return;
        }
    }
    if (PICK(bits >= 8 * sizeof frame, bits > 8 * sizeof frame)) return;
    if (bits % 8 == 0) frame[bits / 8] = 0; // fails
    frame[bits / 8] |= (uint8_t)(bit << (bits % 8));
    bits++;
}

int main(void) {
    for (;;) on_bit((unsigned)input() & 1);
}
