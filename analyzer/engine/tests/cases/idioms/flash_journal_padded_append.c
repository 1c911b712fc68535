/* A record is padded to whole words, and it is the padded size that must fit the sector. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

enum { SECTOR = 128, HEADER = 2 };
static uint8_t sector[SECTOR];
static size_t write_at;

static void append(uint8_t key, const uint8_t *value, uint8_t length) {
    size_t padded = (HEADER + length + 3u) & ~3u;
    if (write_at + PICK(padded, length) > SECTOR) {
        memset(sector, 0xff, SECTOR);
        write_at = 0;
    }
    memset(sector + write_at, 0, padded); // fails
    sector[write_at] = key;
    sector[write_at + 1] = length;
    memcpy(sector + write_at + HEADER, value, length);
    write_at += padded;
}

int main(void) {
    for (;;) {
        uint8_t value[31], length = (uint8_t)(input() & 31);
        for (unsigned i = 0; i < length; i++) value[i] = (uint8_t)input();
        append((uint8_t)input(), value, length);
    }
}
