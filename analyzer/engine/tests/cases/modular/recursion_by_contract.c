/* The inner call is checked against the precondition. */
// options: --modular --allow recursion
// oracle: none
#include "case.h"

/*@ requires 0 <= count <= 1000 && \valid_read(bytes + (0 .. count - 1));
    assigns \nothing;
    ensures 0 <= \result <= count; */
int zeros(const char *bytes, int count) {
    if (count == 0)
        return 0;
    int rest = zeros(bytes + 1, PICK(count - 1, count)); // fails
    return bytes[0] == 0 ? rest + 1 : rest;
}
