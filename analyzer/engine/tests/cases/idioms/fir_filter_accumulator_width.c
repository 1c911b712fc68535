/* The magnitudes of the taps add up to less than two in Q15, so the sum fits 32 bits. */
#include <stdint.h>
#include "case.h"

enum { TAPS = 5 };
static const int16_t taps[TAPS] = {-2000, 12000, PICK(20000, 32000), PICK(12000, 30000), -2000};
static int16_t delay_line[TAPS];
static int newest;
static int32_t output;

static int32_t filter(int16_t sample) {
    if (++newest == TAPS) newest = 0;
    delay_line[newest] = sample;
    int32_t sum = 0;
    int at = newest;
    for (int k = 0; k < TAPS; k++) {
        sum += taps[k] * delay_line[at]; // fails
        at = at == 0 ? TAPS - 1 : at - 1;
    }
    return sum / 32768;
}

int main(void) {
    for (;;) output = filter((int16_t)input());
}
