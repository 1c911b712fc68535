/* `\valid` alone does not say that the caller has set the memory. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires count > 0 && \valid(values + (0 .. count - 1));
    requires \initialized(values + (0 .. PICK(count - 1, count - 2)));
    assigns values[0 .. count - 1]; */
void halve(unsigned *values, unsigned count) {
    for (unsigned i = 0; i < count; i++)
        values[i] = values[i] / 2; // fails
}
