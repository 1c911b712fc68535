/* A message is split at the end of the ring, and the write position wraps when it reaches that end. */
#include <stddef.h>
#include <string.h>
#include "case.h"

enum { RING = 100 };
static char ring[RING];
static size_t write_at;

static void log_write(const char *text, size_t length) {
    if (length > PICK(RING, 2 * RING)) {
        text += length - RING;
        length = RING;
    }
    size_t first = RING - write_at;
    if (first > length) first = length;
    memcpy(ring + write_at, text, first);
    memcpy(ring, text + first, length - first); // fails
    write_at = (write_at + length) % RING;
}

int main(void) {
    static char message[160];
    for (;;) {
        size_t length = (unsigned)input() % sizeof message;
        memset(message, input() & 0x7f, length);
        log_write(message, length);
    }
}
