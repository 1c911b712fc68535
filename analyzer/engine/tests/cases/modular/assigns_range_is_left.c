/* The store is valid, and not in the range. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires count >= 1 && \valid(bytes + (0 .. count));
    assigns bytes[0 .. count - 1]; // fails
*/
void pad(char *bytes, int count) {
    for (int i = 0; i < PICK(count, count + 1); i++)
        bytes[i] = ' '; // fails
}
