/* A run of free blocks is no longer than the blocks seen so far, so its start is not negative. */
#include <stdint.h>
#include "case.h"

enum { BLOCKS = 24 };
static uint8_t busy[BLOCKS];

static int reserve(int wanted) {
    int run = 0;
    if (wanted < 1 || wanted > BLOCKS) return -1;
    for (int block = 0; block < BLOCKS; block++) {
        run = busy[block] ? 0 : run + 1;
        if (run == wanted) {
            int start = block - wanted + PICK(1, 0);
            for (int i = 0; i < wanted; i++)
                busy[start + i] = 1; // fails
            return start;
        }
    }
    return -1;
}

int main(void) {
    for (;;) {
        reserve(input());
        busy[(unsigned)input() % BLOCKS] = 0;
    }
}
