/* A function that calls itself is one of its own callers. */
// options: --modular --allow recursion
// oracle: none
#include "case.h"

/*@ requires 0 <= depth <= 5;
    assigns \nothing; // fails
*/
int descend(int depth) {
    static int divisor;
    divisor = depth;
    return depth == 0 ? 0 : PICK(0, descend(depth - 1)) / divisor;
}
