/* A callee's `assigns` must lie inside its caller's. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires \valid(pair + (0 .. 1));
    assigns pair[0 .. 1]; */
void zero_pair(int *pair) { pair[0] = pair[1] = 0; }

/*@ requires \valid(values + (0 .. 3));
    assigns values[0], values[1], values[2]; // fails
*/
void prepare(int *values) { zero_pair(values + PICK(1, 2)); }
