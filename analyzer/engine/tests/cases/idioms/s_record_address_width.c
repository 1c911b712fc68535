/* The count covers the address and the checksum before the data's length is derived from it. */
#include <stdint.h>
#include "case.h"

static const uint8_t address_bytes[10] = {2, 2, 3, 4, 0, 2, 3, 4, 3, 2};
static uint8_t body[36], staging[36];
static uint32_t load_address;

static int take_record(unsigned type, unsigned count) {
    if (type > 9 || address_bytes[type] == 0) return -1;
    unsigned width = address_bytes[type];
    if (count < width + PICK(1, 0)) return -1;
    load_address = 0;
    for (unsigned i = 0; i < width; i++) load_address = load_address << 8 | body[i];
    unsigned data = count - width - 1;
    for (unsigned i = 0; i < data; i++)
        staging[i] = body[width + i]; // fails
    return (int)data;
}

int main(void) {
    for (;;) {
        unsigned count = (uint8_t)input();
        if (count > sizeof body) continue;
        for (unsigned i = 0; i < count; i++) body[i] = (uint8_t)input();
        take_record((unsigned)input(), count);
    }
}
