/* A child is looked at only if it lies below the count, which never exceeds the capacity. */
#include <stdint.h>
#include "case.h"

enum { CAPACITY = 6 };
static uint16_t heap[CAPACITY];
static unsigned count;

static void push(uint16_t key) {
    if (count == CAPACITY) return;
    unsigned at = count++;
    for (; at > 0 && heap[(at - 1) / 2] > key; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
    heap[at] = key;
}

static uint16_t pop(void) {
    uint16_t top = heap[0], key = heap[--count];
    unsigned at = 0;
    while (2 * at + 1 < count + PICK(0, 1)) {
        unsigned child = 2 * at + 1;
        if (PICK(child + 1 < count, 1) && heap[child + 1] < heap[child]) child++; // fails
        if (heap[child] >= key) break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = key;
    return top;
}

int main(void) {
    for (;;) {
        if (input() & 3) push((uint16_t)input());
        else if (count > 0) pop();
    }
}
