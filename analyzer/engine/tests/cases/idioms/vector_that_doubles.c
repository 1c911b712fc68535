// options: --allow heap
/* What was stored moves with the block. The twin reads one element more. */
#include <stdlib.h>
#include "case.h"

struct vector {
    int *items;
    size_t count, capacity;
};

static int append(struct vector *vector, int item) {
    if (vector->count == vector->capacity) {
        size_t capacity = vector->capacity != 0 ? 2 * vector->capacity : 4;
        int *items = capacity <= 4096 ? realloc(vector->items, capacity * sizeof *items) : NULL;
        if (items == NULL)
            return -1;
        vector->items = items;
        vector->capacity = capacity;
    }
    vector->items[vector->count++] = item;
    return 0;
}

int main(void) {
    struct vector vector = {0};
    int all = 0;
    while (input() && append(&vector, input()) == 0)
        continue;
    for (size_t i = 0; i < vector.count; i++)
        all ^= vector.items[i + PICK(0, 1)]; // fails
    free(vector.items);
    return all;
}
