/* The members of a struct keep an invariant. */
// options: --modular
// oracle: none
#include <stdbool.h>
#include <stdint.h>
#include "case.h"

#define SLOTS 16
struct ring { unsigned head, count; uint8_t slots[SLOTS]; };

/*@ requires \valid(ring) && ring->head < SLOTS && ring->count <= SLOTS;
    assigns ring->count, ring->slots[0 .. SLOTS - 1];
    ensures ring->count <= SLOTS; // fails
    ensures \result ==> ring->count == \old(ring->count) + 1; */
bool push(struct ring *ring, uint8_t byte) {
    if (ring->count PICK(==, >) SLOTS)
        return false;
    ring->slots[(ring->head + ring->count) % SLOTS] = byte;
    ring->count++;
    return true;
}
