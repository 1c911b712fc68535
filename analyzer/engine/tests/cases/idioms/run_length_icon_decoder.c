/* Each run is compared with the room left in the icon, and a literal run with the input too. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

static uint8_t packed[24], icon[96];

static int unpack(const uint8_t *in, size_t length) {
    const uint8_t *end = in + length;
    size_t filled = 0;
    while (end - in >= 2) {
        uint8_t control = *in++;
        size_t run = (control & 0x7fu) + 1;
        if (run > sizeof icon - PICK(filled, 0)) return -1;
        int repeated = control & 0x80;
        if (!repeated && run > (size_t)(end - in)) return -1;
        for (size_t i = 0; i < run; i++)
            icon[filled++] = in[repeated ? 0 : i]; // fails
        in += repeated ? 1 : run;
    }
    return (int)filled;
}

int main(void) {
    size_t length = (unsigned)input();
    if (length > sizeof packed) length = sizeof packed;
    for (size_t i = 0; i < length; i++) packed[i] = (uint8_t)input();
    return unpack(packed, length);
}
