/* The caller's array may be larger than the range that is called valid. */
// options: --modular
// oracle: none
#include <string.h>
#include "case.h"

//@ requires \valid(text + (0 .. 3)) && strlen(text) >= 2;
char marks(char *text) {
    static const char by_length[4];
    return by_length[PICK(strlen(text) & 3, strlen(text))]; // fails
}
