/* When no timer is armed the search gives -1, which the caller tests. */
#include <stdint.h>
#include "case.h"

enum { TIMERS = 6 };
struct timer { uint32_t deadline; uint8_t armed; };
static struct timer timers[TIMERS];
static uint32_t now;

static int earliest(void) {
    int best = -1;
    for (int i = 0; i < TIMERS; i++) {
        if (!timers[i].armed) continue;
        if (best < 0 || timers[i].deadline - now < timers[best].deadline - now) best = i;
    }
    return best;
}

int main(void) {
    for (;;) {
        unsigned which = (unsigned)input();
        if (which < TIMERS) timers[which] = (struct timer){now + (uint16_t)input(), 1};
        int next = earliest();
        if (PICK(next >= 0, next != 0)) {
            now = timers[next].deadline; // fails
            timers[next].armed = 0;
        }
    }
}
