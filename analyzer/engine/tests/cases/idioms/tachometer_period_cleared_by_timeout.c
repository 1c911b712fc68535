/* The timeout handler may clear the period at any moment; the division uses the copy that was tested. */
// options: --interrupt on_capture --interrupt on_timeout
// oracle: none
#include <stdint.h>
#include "case.h"

static uint32_t period, last_edge, rpm;

void on_capture(void) {
    uint32_t edge = (uint32_t)input();
    period = edge - last_edge;
    last_edge = edge;
}

void on_timeout(void) { period = 0; }

static uint32_t speed(void) {
    uint32_t ticks = period;
    if (ticks == 0) return 0;
    return 60000000u / PICK(ticks, period); // fails
}

int main(void) {
    for (;;) rpm = speed();
}
