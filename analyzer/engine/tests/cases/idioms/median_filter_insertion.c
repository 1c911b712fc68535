/* The insertion stops at the front of the sorted copy, which is filled before its middle is read. */
#include <stdint.h>
#include "case.h"

enum { TAPS = 5 };
static int16_t history[TAPS], filtered;
static unsigned oldest;

static int16_t median(void) {
    int16_t sorted[TAPS];
    for (int i = 0; i < TAPS; i++) {
        int j = i;
        while (PICK(j > 0, j >= 0) && sorted[j - 1] > history[i]) { // fails
            sorted[j] = sorted[j - 1];
            j--;
        }
        sorted[j] = history[i];
    }
    return sorted[TAPS / 2];
}

int main(void) {
    for (;;) {
        history[oldest] = (int16_t)input();
        oldest = (oldest + 1) % TAPS;
        filtered = median();
    }
}
