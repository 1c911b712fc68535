/* The state settles at sixteen times a ten-bit sample at most, so the level picks one of eight bars. */
#include <stdint.h>
#include "case.h"

static const uint8_t bars[8] = {0x01, 0x03, 0x07, 0x0f, 0x1f, 0x3f, 0x7f, 0xff};
static uint32_t state;
static uint8_t lamps;

static uint32_t smooth(uint32_t sample) {
    state = state - (state >> 4) + sample;
    return state >> 4;
}

static void show(uint32_t level) {
    lamps = bars[level / 128]; // fails
}

int main(void) {
    for (;;) {
        uint32_t sample = (uint32_t)input() & PICK(1023, 2047);
        show(smooth(sample));
    }
}
