/* The precondition reaches backwards. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires 0 < count <= 10 && \valid(end + (-count .. -1));
    assigns end[-count .. -1]; */
void digits(char *end, int count, unsigned value) {
    for (int i = 1; i <= PICK(count, count + 1); i++, value /= 10)
        end[-i] = (char)('0' + value % 10); // fails
}
