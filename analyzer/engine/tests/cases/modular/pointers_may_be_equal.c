/* Two arguments may be the same object. */
// options: --modular
// oracle: none
#include "case.h"

//@ requires \valid(a) && \valid(b);
int differ(int *a, int *b) {
    int scale = PICK(1, 0);
    return a == b ? 10 / scale : 0; // fails
}
