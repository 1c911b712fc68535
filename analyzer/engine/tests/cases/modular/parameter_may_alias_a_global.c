/* The pointer may aim at the variable. */
// options: --modular
// oracle: none
#include "case.h"

unsigned head;
char ring[8];

//@ requires \valid(out);
#ifndef FAULTY
//@ requires \separated(out, &head);
#endif
void take(unsigned *out) {
    if (head < 8) {
        *out = 100;
        ring[head] = 0; // fails
    }
}
