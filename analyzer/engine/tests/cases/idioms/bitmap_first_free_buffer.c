/* The last word has spare bits; a number beyond the pool is refused. */
#include <stdint.h>
#include "case.h"

enum { BUFFERS = 40, WORDS = (BUFFERS + 31) / 32 };
static uint32_t taken[WORDS];
static uint8_t owner[BUFFERS];

static int acquire(void) {
    for (int word = 0; word < WORDS; word++) {
        if (taken[word] == UINT32_MAX) continue;
        for (int bit = 0; bit < 32; bit++) {
            int number = word * 32 + bit;
            if (number >= PICK(BUFFERS, WORDS * 32)) return -1;
            if (!(taken[word] & 1u << bit)) {
                taken[word] |= 1u << bit;
                return number;
            }
        }
    }
    return -1;
}

int main(void) {
    for (;;) {
        int number = acquire();
        if (number >= 0) owner[number] = (uint8_t)input(); // fails
        unsigned done = (unsigned)input();
        if (done < BUFFERS) taken[done / 32] &= ~(1u << done % 32);
    }
}
