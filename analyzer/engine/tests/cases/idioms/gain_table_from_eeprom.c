/* A stored table is used only when its count is neither zero nor too large. */
#include <stdint.h>
#include "case.h"

enum { MAX_POINTS = 8 };
static int16_t gains[MAX_POINTS];
static uint8_t points;

static void load_table(void) {
    points = (uint8_t)input();
    if (PICK(points == 0, 0) || points > MAX_POINTS) {
        points = 1;
        gains[0] = 256;
        return;
    }
    for (int i = 0; i < points; i++) gains[i] = (int16_t)input();
}

static int32_t corrected(uint16_t raw) {
    int band = raw >> 9;
    if (band >= points) band = points - 1;
    return (int32_t)raw * gains[band] / 256; // fails
}

int main(void) {
    load_table();
    for (;;)
        if (corrected((uint16_t)(input() & 0xfff)) > 60000) load_table();
}
