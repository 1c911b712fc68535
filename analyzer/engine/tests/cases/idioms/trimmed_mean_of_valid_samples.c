/* The lowest and the highest sample are dropped only if a third one remains. */
#include <stdint.h>
#include "case.h"

enum { BURST = 8, OPEN_CIRCUIT = 4095 };
static int32_t temperature;

static int measure(int32_t *result) {
    int32_t sum = 0, lowest = OPEN_CIRCUIT, highest = 0;
    int valid = 0;
    for (int i = 0; i < BURST; i++) {
        int32_t sample = input() & 0xfff;
        if (sample == 0 || sample == OPEN_CIRCUIT) continue;
        if (sample < lowest) lowest = sample;
        if (sample > highest) highest = sample;
        sum += sample;
        valid++;
    }
    if (valid < PICK(3, 2)) return 0;
    *result = (sum - lowest - highest) / (valid - 2); // fails
    return 1;
}

int main(void) {
    for (;;) {
        int32_t mean;
        if (measure(&mean)) temperature = mean * 330 / 4096 - 50;
    }
}
