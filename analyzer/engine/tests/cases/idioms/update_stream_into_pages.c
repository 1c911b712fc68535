/* Each piece is cut to the room left in the page, which is programmed when full. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

enum { PAGE = 64 };
static uint8_t page[PAGE];
static size_t filled;
static uint32_t pages_written;

static void write_stream(const uint8_t *data, size_t length) {
    while (length > 0) {
        size_t piece = PAGE - PICK(filled, 0);
        if (piece > length) piece = length;
        memcpy(page + filled, data, piece); // fails
        filled += piece;
        data += piece;
        length -= piece;
        if (filled == PAGE) {
            pages_written++;
            filled = 0;
        }
    }
}

int main(void) {
    static uint8_t block[100];
    for (;;) {
        size_t length = (unsigned)input() % (sizeof block + 1);
        for (size_t i = 0; i < length; i++) block[i] = (uint8_t)input();
        write_stream(block, length);
    }
}
