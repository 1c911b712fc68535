/* The end of the requested range is computed in a type in which it cannot wrap. */
#include <stdint.h>
#include "case.h"

enum { REGISTERS = 40, MAX_COUNT = 16 };
static uint16_t holding[REGISTERS];
static uint8_t reply[3 + 2 * MAX_COUNT];

static int read_holding(uint16_t first, uint16_t count) {
    if (count == 0 || count > MAX_COUNT) return -3;
    PICK(uint32_t, uint16_t) end = first + count;
    if (end > REGISTERS) return -2;
    uint8_t *out = reply;
    *out++ = 1;
    *out++ = 3;
    *out++ = (uint8_t)(2 * count);
    for (unsigned i = 0; i < count; i++) {
        uint16_t value = holding[first + i]; // fails
        *out++ = (uint8_t)(value >> 8);
        *out++ = (uint8_t)value;
    }
    return (int)(out - reply);
}

int main(void) {
    for (;;) {
        holding[(unsigned)input() % REGISTERS] = (uint16_t)input();
        read_holding((uint16_t)input(), (uint16_t)input());
    }
}
