/* A line shows at most eight bytes: an address, three columns for each byte, and one for its character. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

enum { PER_LINE = 8, HEX_AT = 6, TEXT_AT = HEX_AT + 3 * PER_LINE };
static char line[TEXT_AT + PER_LINE + 1];
static uint8_t memory[50];
static size_t printed;

static void dump(const uint8_t *data, size_t length) {
    static const char digits[] = "0123456789abcdef";
    for (size_t offset = 0; offset < length; offset += PER_LINE) {
        size_t n = length - PICK(offset, 0) < PER_LINE ? length - offset : PER_LINE;
        memset(line, ' ', sizeof line);
        for (int d = 0; d < 4; d++) line[d] = digits[offset >> (12 - 4 * d) & 15];
        for (size_t i = 0; i < n; i++) {
            uint8_t byte = data[offset + i]; // fails
            line[HEX_AT + 3 * i] = digits[byte >> 4];
            line[HEX_AT + 3 * i + 1] = digits[byte & 15];
            line[TEXT_AT + i] = byte >= 32 && byte < 127 ? (char)byte : '.';
        }
        line[TEXT_AT + n] = '\0';
        printed += strlen(line);
    }
}

int main(void) {
    for (size_t i = 0; i < sizeof memory; i++) memory[i] = (uint8_t)input();
    dump(memory, (unsigned)input() % (sizeof memory + 1));
    return 0;
}
