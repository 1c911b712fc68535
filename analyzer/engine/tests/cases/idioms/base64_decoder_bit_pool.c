/* The pool gives up a byte whenever it has eight bits, and each byte is stored only if there is room. */
#include <stdint.h>
#include "case.h"

static uint8_t secret[12];

static int sextet(char c) {
    if (c >= 'A' && c <= 'Z') return c - 'A';
    if (c >= 'a' && c <= 'z') return c - 'a' + 26;
    if (c >= '0' && c <= '9') return c - '0' + 52;
    return c == '+' ? 62 : c == '/' ? 63 : -1;
}

static int decode(const char *text) {
    int32_t pool = 0;
    int bits = 0, length = 0;
    for (; *text != '\0' && *text != '='; text++) {
        int value = sextet(*text);
        if (value < 0) continue;
        pool = PICK((pool & 0xff), pool) << 6 | value; // fails
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            if (length == sizeof secret) return -1;
            secret[length++] = (uint8_t)(pool >> bits);
        }
    }
    return length;
}

int main(void) {
    char text[25] = {0};
    for (int i = 0; i < 24; i++) text[i] = (char)input();
    return decode(text);
}
