/* A contract that does not bound the changes hides none. */
// options: --modular
// oracle: none
#include "case.h"

unsigned count;
char items[8];

//@ ensures \result == 0;
int bump(void) {
    count += PICK(0, 1);
    return 0;
}

void add(char item) {
    if (count < 8 && bump() == 0)
        items[count] = item; // fails
}
