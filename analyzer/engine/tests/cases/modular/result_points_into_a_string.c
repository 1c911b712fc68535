/* A search gives a place in its argument. */
// options: --modular
// oracle: none
#include <stddef.h>
#include <string.h>
#include "case.h"

/*@ requires valid_read_string(text);
    assigns \nothing;
    ensures \result == \null || text <= \result < text + strlen(text); */
const char *find_colon(const char *text) { return strchr(text, ':'); }

//@ requires valid_read_string(text);
char after_colon(const char *text) {
    const char *colon = find_colon(text);
    return colon != NULL ? colon[PICK(1, 2)] : 0; // fails
}
