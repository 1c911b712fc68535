/* A result that is only called valid may be a variable, so the body is looked at. */
// options: --modular
// oracle: none
#include "case.h"

int level = 1, spare;

/*@ assigns \nothing;
    ensures \valid(\result); */
int *current(void) { return PICK(&spare, &level); }

int scaled(void) {
    level = 5;
    *current() = 0;
    return 100 / level; // fails
}
