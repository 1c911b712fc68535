/* A loop finds the terminator. */
// options: --modular
// oracle: none
#include <stddef.h>
#include <string.h>
#include "case.h"

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures \result == strlen(text); // fails
*/
size_t length(const char *text) {
    size_t count = 0;
    while (text[count] != '\0')
        count++;
    return PICK(count, count + 1);
}
