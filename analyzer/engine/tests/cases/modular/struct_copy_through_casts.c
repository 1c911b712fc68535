/* Two arrays that are copied as structs may overlap in part. */
// options: --modular
// oracle: none
#include "case.h"

struct pair { int values[2]; };

//@ requires \valid(to + (0 .. 1)) && \valid_read(from + (0 .. 1));
#ifndef FAULTY
//@ requires \separated(to + (0 .. 1), from + (0 .. 1));
#endif
void move(int *to, const int *from) {
    *(struct pair *)to = *(const struct pair *)from; // fails
}
