/* The request is limited before it is rounded up, so the rounding cannot wrap to zero. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

enum { ARENA = 256 };
static uint8_t arena[ARENA];
static uint32_t used;

static uint8_t *arena_take(uint32_t size) {
    if (size == 0 || PICK(size > ARENA, 0)) return NULL;
    uint32_t rounded = (size + 7) & ~7u;
    if (rounded > ARENA - used) return NULL;
    uint8_t *block = arena + used;
    used += rounded;
    return block;
}

int main(void) {
    for (;;) {
        uint32_t size = (uint32_t)input();
        uint8_t *block = arena_take(size);
        if (block == NULL) {
            used = 0;
            continue;
        }
        for (uint32_t i = 0; i < size; i++)
            block[i] = 0; // fails
    }
}
