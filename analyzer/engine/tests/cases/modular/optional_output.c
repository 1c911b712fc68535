/* A pointer that may be null. */
// options: --modular
// oracle: none
#include <stddef.h>
#include "case.h"

/*@ requires remainder == \null || \valid(remainder);
    requires divisor > 0;
    assigns *remainder; */
unsigned divide(unsigned value, unsigned divisor, unsigned *remainder) {
    if (PICK(remainder != NULL, 1))
        *remainder = value % divisor; // fails
    return value / divisor;
}
