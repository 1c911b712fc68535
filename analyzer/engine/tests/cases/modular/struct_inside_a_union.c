/* A pointer may aim into a member of a union. */
// options: --modular
// oracle: none
#include "case.h"

struct pair { int values[2]; };
struct tagged { int tag; union { struct pair pair; int single; } as; };

//@ requires \valid(whole) && \valid(part);
#ifndef FAULTY
//@ requires \separated(whole, part);
#endif
int share(struct tagged *whole, struct pair *part) {
    whole->as.pair.values[0] = 1;
    part->values[0] = 0;
    return 10 / whole->as.pair.values[0]; // fails
}
