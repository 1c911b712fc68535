/* A store through one pointer may change what another aims at. */
// options: --modular
// oracle: none
#include "case.h"

//@ requires \valid(divisor) && \valid(result);
#ifndef FAULTY
//@ requires \separated(divisor, result);
#endif
int share(int *divisor, int *result) {
    *divisor = 4;
    *result = 0;
    return 100 / *divisor; // fails
}
