/* A run is extended only within the row, and each run of at least one pixel gives two bytes. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

enum { WIDTH = 20 };
static uint8_t row[WIDTH], coded[2 * WIDTH];

static size_t encode(const uint8_t *pixels, size_t width, uint8_t *out) {
    size_t written = 0;
    for (size_t at = 0; at < width;) {
        size_t run = 1;
        while (PICK(at + run, run) < width && pixels[at + run] == pixels[at]) run++; // fails
        out[written++] = (uint8_t)run;
        out[written++] = pixels[at];
        at += run;
    }
    return written;
}

int main(void) {
    for (int i = 0; i < WIDTH; i++) row[i] = (uint8_t)input();
    return (int)encode(row, WIDTH, coded);
}
