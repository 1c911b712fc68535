/* A caller that knows only the contract would take the result for initialised. */
// options: --modular
// oracle: none
#include "case.h"

//@ assigns \nothing; // fails
int sign(int value) {
    if (value < 0)
        return -1;
    if (PICK(1, value > 0))
        return value > 0;
}
