/* The space that is needed counts a last, partial group as four characters. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
static char text[33];

static int encode(const uint8_t *in, size_t length, char *out, size_t room) {
    if ((length + PICK(2, 0)) / 3 * 4 + 1 > room) return -1;
    size_t n = 0;
    for (size_t i = 0; i < length; i += 3) {
        uint32_t group = (uint32_t)in[i] << 16;
        if (i + 1 < length) group |= (uint32_t)in[i + 1] << 8;
        if (i + 2 < length) group |= in[i + 2];
        out[n++] = alphabet[group >> 18];
        out[n++] = alphabet[group >> 12 & 63]; // fails
        out[n++] = i + 1 < length ? alphabet[group >> 6 & 63] : '=';
        out[n++] = i + 2 < length ? alphabet[group & 63] : '=';
    }
    out[n] = '\0';
    return (int)n;
}

int main(void) {
    uint8_t key[32];
    size_t length = (unsigned)input() % (sizeof key + 1);
    for (size_t i = 0; i < length; i++) key[i] = (uint8_t)input();
    return encode(key, length, text, sizeof text);
}
