/* The quarter wave has both of its end points, so the mirrored index stays in the table. */
#include <stdint.h>
#include "case.h"

enum { STEPS = 8 };
static const int16_t quarter[STEPS + 1] = {0, 6393, 12539, 18204, 23170, 27245, 30273, 32137, 32767};
static int16_t output;

static int16_t sine(uint16_t phase) {
    unsigned step = phase >> 11, quadrant = step / STEPS, index = step % STEPS;
    if (quadrant & 1) index = STEPS - PICK(index, step);
    int16_t value = quarter[index]; // fails
    return quadrant & 2 ? (int16_t)-value : value;
}

int main(void) {
    uint16_t phase = 0;
    for (;;) {
        int16_t amplitude = (int16_t)input();
        phase = (uint16_t)(phase + (uint16_t)input());
        output = (int16_t)(sine(phase) * amplitude / 32768);
    }
}
