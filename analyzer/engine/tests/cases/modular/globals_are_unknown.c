/* A variable may have any value when a function is called. */
// options: --modular
// oracle: none
#include "case.h"

static unsigned mode = 1;
static const int gains[4] = {1, 2, 4, 8};

void set_mode(unsigned value) { mode = value; }

int gain(void) {
    return gains[PICK(mode & 3, mode)]; // fails
}
