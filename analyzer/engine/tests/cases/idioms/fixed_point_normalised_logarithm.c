/* Zero is set aside, so the normalising loop finds a top bit within 31 steps. */
#include <stdint.h>
#include "case.h"

static const uint8_t fraction[8] = {0, 44, 82, 118, 150, 179, 207, 232};
static uint32_t octave_counts[32];
static int32_t level;

static int32_t log2_q8(uint32_t power) {
    if (PICK(power == 0, 0)) return 0;
    int octave = 31;
    while (octave >= 0 && !(power & 0x80000000u)) {
        power <<= 1;
        octave--;
    }
    octave_counts[octave]++; // fails
    return octave * 256 + fraction[(power >> 28) & 7];
}

int main(void) {
    for (;;) level = log2_q8((uint32_t)input()) * 3;
}
