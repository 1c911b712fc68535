/* A delay is shorter than the wheel, so one subtraction brings the slot back into it. */
#include <stdint.h>
#include "case.h"

enum { SLOTS = 10, TIMERS = 8 };
static uint8_t wheel[SLOTS], hand;
static uint32_t fired[TIMERS];

static void start_timer(unsigned timer, unsigned delay) {
    if (timer >= TIMERS || delay == 0 || delay >= SLOTS) return;
    unsigned slot = hand + delay;
    if (PICK(slot >= SLOTS, slot > SLOTS)) slot -= SLOTS;
    wheel[slot] |= (uint8_t)(1u << timer); // fails
}

static void advance(void) {
    hand = (uint8_t)((hand + 1) % SLOTS);
    unsigned timer = 0;
    for (uint8_t due = wheel[hand]; due != 0; due >>= 1, timer++)
        if (due & 1) fired[timer]++;
    wheel[hand] = 0;
}

int main(void) {
    for (;;) {
        start_timer((unsigned)input(), (unsigned)input());
        advance();
    }
}
