/* A parameter stands for the value that was passed. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires 0 <= n < 1000;
    ensures \result == n + 1; // fails
*/
int next(int n) {
    n += 1;
    return PICK(n, n + 1);
}
