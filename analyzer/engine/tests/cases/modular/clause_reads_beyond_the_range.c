/* A clause that reads an element does not bound its index. */
// options: --modular
// oracle: none
#include "case.h"

//@ requires \valid_read(keys + (0 .. 3)) && PICK(at < 4, 1) && keys[at] > 0;
char weight(const int *keys, unsigned at) {
    static const char weights[4];
    return weights[at]; // fails
}
