/* A loop over an array of any size. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires \valid(values + (0 .. count - 1));
    assigns values[0 .. count - 1];
    ensures \initialized(values + (0 .. count - 1)); */
void clear(int *values, int count) {
    for (int i = 0; PICK(i < count, i <= count); i++)
        values[i] = 0; // fails
}
