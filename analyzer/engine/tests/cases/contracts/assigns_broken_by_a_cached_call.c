/* A call that was analysed outside the function is not taken over inside it. */
// oracle: none
#include "case.h"

int flag, other;

static void raise_flag(void) { flag = 0; }
static void raise_other(void) { other = 0; }

//@ assigns other; // fails
void quiet(void) { PICK(raise_other, raise_flag)(); }

int main(void) {
    raise_flag();
    raise_other();
    raise_flag();
    quiet();
    return 0;
}
