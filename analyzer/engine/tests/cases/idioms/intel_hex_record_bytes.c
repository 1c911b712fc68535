/* The line is decoded only if its pairs of digits fit the record,
   and the count in the record must agree with the line. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

static uint8_t record[5 + 16], image[256];

static unsigned nibble(char c) { return (c <= '9' ? c - '0' : c - 'A' + 10) & 15; }

static int load_record(const char *line, size_t length) {
    if (length < 11 || length % 2 == 0) return -1;
    size_t bytes = (length - 1) / 2;
    if (bytes > sizeof record + PICK(0, 1)) return -1;
    for (size_t i = 0; i < bytes; i++)
        record[i] = (uint8_t)(nibble(line[1 + 2 * i]) << 4 | nibble(line[2 + 2 * i])); // fails
    size_t count = record[0], address = (size_t)record[1] << 8 | record[2];
    if (line[0] != ':' || count + 5 != bytes || address + count > sizeof image) return -1;
    memcpy(image + address, record + 4, count);
    return 0;
}

int main(void) {
    for (;;) {
        char line[64];
        size_t length = (unsigned)input() % sizeof line;
        for (size_t i = 0; i < length; i++) line[i] = (char)input();
        load_record(line, length);
    }
}
