/* If every block is bad or in use, the search's marker is caught before it is used as an index. */
#include <stdint.h>
#include "case.h"

enum { BLOCKS = 6, NONE = 0xff };
enum state { ERASED, IN_USE, BAD };
static struct { uint32_t erases; enum state state; } blocks[BLOCKS];

static uint8_t least_worn(void) {
    uint8_t best = NONE;
    uint32_t fewest = UINT32_MAX;
    for (uint8_t i = 0; i < BLOCKS; i++) {
        if (blocks[i].state == ERASED && blocks[i].erases < fewest) {
            fewest = blocks[i].erases;
            best = i;
        }
    }
    return best;
}

int main(void) {
    for (;;) {
        int block = PICK(least_worn(), (int8_t)least_worn());
        if (block != NONE) blocks[block].state = IN_USE; // fails
        unsigned stale = (unsigned)input();
        if (stale < BLOCKS && blocks[stale].state == IN_USE) {
            blocks[stale].erases++;
            blocks[stale].state = input() & 7 ? ERASED : BAD;
        }
    }
}
