/* The tail that is moved is counted from the entry found, and an insertion needs a free slot. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "case.h"

enum { FILTERS = 6 };
static uint16_t ids[FILTERS];
static size_t count;

static size_t lower_bound(uint16_t id) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (ids[middle] < id) low = middle + 1;
        else high = middle;
    }
    return low;
}

static void toggle(uint16_t id) {
    size_t at = lower_bound(id);
    if (at < count && ids[at] == id) {
        memmove(ids + at, ids + at + 1, (count - at - PICK(1, 0)) * sizeof ids[0]); // fails
        count--;
    } else if (count < FILTERS) {
        memmove(ids + at + 1, ids + at, (count - at) * sizeof ids[0]);
        ids[at] = id;
        count++;
    }
}

int main(void) {
    for (;;) toggle((uint16_t)(input() & 0x7ff));
}
