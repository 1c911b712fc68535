/* The store doubles when it is full, and its size is given in bytes, not in samples. */
// options: --allow heap
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include "case.h"

struct store { uint16_t *samples; size_t count, capacity; };

static int append(struct store *s, uint16_t sample) {
    if (s->count == s->capacity) {
        size_t larger = s->capacity ? 2 * s->capacity : 4;
        if (larger > 1024) return -1;
        uint16_t *moved = realloc(s->samples, larger * PICK(sizeof *moved, 1));
        if (moved == NULL) return -1;
        s->samples = moved;
        s->capacity = larger;
    }
    s->samples[s->count++] = sample; // fails
    return 0;
}

int main(void) {
    struct store s = {NULL, 0, 0};
    while (input())
        if (append(&s, (uint16_t)input()) != 0) break;
    free(s.samples);
    return 0;
}
