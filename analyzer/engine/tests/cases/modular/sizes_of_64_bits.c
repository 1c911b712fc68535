/* The same proofs hold where `size_t` is wide. */
// options: --modular --target cortex-a53
// oracle: none
#include <stddef.h>
#include "case.h"

/*@ requires \valid(to + (0 .. count - 1)) && \valid_read(from + (0 .. count - 1));
    requires \separated(to + (0 .. count - 1), from + (0 .. count - 1));
    assigns to[0 .. count - 1]; */
void copy(long *to, const long *from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[PICK(i, i + 1)] = from[i]; // fails
}
