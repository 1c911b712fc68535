/* As in CSSV, a string inside a buffer is part of its first one, which each call must show. */
// options: --modular
// oracle: none
#include <stddef.h>
#include <string.h>
#include "case.h"

char line[80];

/*@ requires valid_string(at) && line <= at < line + sizeof line;
    assigns \nothing;
    ensures \result < sizeof line; */
size_t rest(char *at) { return strlen(at); }

size_t second_word(void) {
    strcpy(line, "set gain");
    line[3] = PICK('-', '\0');
    return rest(line + 4); // fails
}
