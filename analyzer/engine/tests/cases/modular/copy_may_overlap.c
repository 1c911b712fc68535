/* `strcpy` needs its two strings apart. */
// options: --modular
// oracle: none
#include <string.h>
#include "case.h"

//@ requires valid_read_string(from) && \valid(to + (0 .. strlen(from)));
#ifndef FAULTY
//@ requires \separated(to + (0 .. strlen(from)), from + (0 .. strlen(from)));
#endif
//@ assigns to[0 .. strlen(from)];
void duplicate(char *to, const char *from) {
    strcpy(to, from); // fails
}
