/* A fragment's number is below the total, which is limited to what the buffer and the mask hold. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

enum { FRAGMENT = 12, MAX_FRAGMENTS = 5 };
static uint8_t datagram[MAX_FRAGMENTS * FRAGMENT], total;
static uint32_t arrived, completed;

static void on_fragment(uint8_t header, const uint8_t *data, size_t length) {
    uint8_t number = header & 7, of = header >> 3 & 7;
    if (of == 0 || of > MAX_FRAGMENTS || length > FRAGMENT) return;
    if (of != total) {
        total = of;
        arrived = 0;
    }
    if (PICK(number >= total, number > total)) return;
    memcpy(datagram + number * FRAGMENT, data, length); // fails
    arrived |= 1u << number;
    if (arrived == (1u << total) - 1) {
        completed++;
        total = 0;
    }
}

int main(void) {
    for (;;) {
        uint8_t data[15];
        size_t length = (unsigned)input() & 15;
        for (size_t i = 0; i < length; i++) data[i] = (uint8_t)input();
        on_fragment((uint8_t)input(), data, length);
    }
}
