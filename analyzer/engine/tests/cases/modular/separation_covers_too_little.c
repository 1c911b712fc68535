/* Separating the first elements says nothing of the others. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires \valid(a + (0 .. 3)) && \valid(b + (0 .. 3));
    requires \separated(a + (0 .. PICK(3, 0)), b + (0 .. PICK(3, 0))); */
int shifted(int *a, int *b) {
    a[2] = 4;
    b[0] = 0;
    return 100 / a[2]; // fails
}
