/* Two pointers bound one array. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires begin <= end && \valid(begin + (0 .. end - begin - 1));
    assigns begin[0 .. end - begin - 1]; */
void zero(int *begin, int *end) {
    while (begin PICK(<, <=) end)
        *begin++ = 0; // fails
}
