/* A configured signal has at least one bit and ends within the 64 of the frame. */
#include <stdint.h>
#include "case.h"

struct signal { uint8_t start, width; };
static struct signal watched = {0, 8};
static uint64_t latest;

static void configure(uint8_t start, uint8_t width) {
    if (PICK(width == 0, 0) || width > 32 || start + width > 64) return;
    watched.start = start;
    watched.width = width;
}

static uint64_t extract(const uint8_t data[8], const struct signal *s) {
    uint64_t all = 0;
    for (int i = 0; i < 8; i++) all |= (uint64_t)data[i] << (8 * i);
    return (all >> s->start) & (UINT64_MAX >> (64 - s->width)); // fails
}

int main(void) {
    for (;;) {
        uint8_t data[8];
        if (input() & 1) configure((uint8_t)input(), (uint8_t)input());
        for (int i = 0; i < 8; i++) data[i] = (uint8_t)input();
        latest = extract(data, &watched);
    }
}
