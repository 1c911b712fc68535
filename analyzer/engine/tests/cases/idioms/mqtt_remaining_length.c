/* The length has at most four groups of seven bits, so neither
   the sum nor the multiplier leaves 32 bits. */
#include <stdint.h>
#include "case.h"

static int32_t pending;

static int32_t read_remaining_length(void) {
    int32_t value = 0, multiplier = 1;
    int groups = 0;
    uint8_t byte;
    do {
        if (++groups > PICK(4, 5)) return -1;
        byte = (uint8_t)input();
        value += (byte & 127) * multiplier; // fails
        if (groups < 5) multiplier *= 128;
    } while (byte & 128);
    return value;
}

int main(void) {
    for (;;) {
        int32_t length = read_remaining_length();
        if (length >= 0) pending = length + 5;
    }
}
