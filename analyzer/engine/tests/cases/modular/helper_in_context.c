/* A static function without a contract is proved inside its callers. */
// options: --modular
// oracle: none
#include "case.h"

static void put(char *bytes, unsigned at) {
    bytes[at] = 0; // fails
}

//@ requires size > 0 && \valid(bytes + (0 .. size - 1));
void terminate(char *bytes, unsigned size) { put(bytes, PICK(size - 1, size)); }
