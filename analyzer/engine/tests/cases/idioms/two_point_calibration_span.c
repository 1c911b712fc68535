/* A calibration is stored only if its two raw readings differ. */
#include <stdint.h>
#include "case.h"

struct calibration { int32_t raw_low, raw_high, grams; };
static struct calibration scale = {0, 4095, 5000};
static int32_t weight;

static int32_t read_adc(void) { return input() & 0xfff; }

static void calibrate(int32_t grams) {
    int32_t low = read_adc(), high = read_adc();
    if (grams < 1 || grams > 50000) return;
    if (PICK(high <= low, high < low)) return;
    scale.raw_low = low;
    scale.raw_high = high;
    scale.grams = grams;
}

static int32_t to_grams(const struct calibration *c, int32_t raw) {
    return (raw - c->raw_low) * c->grams / (c->raw_high - c->raw_low); // fails
}

int main(void) {
    for (;;) {
        if (input() & 1) calibrate(input());
        weight = to_grams(&scale, read_adc());
    }
}
