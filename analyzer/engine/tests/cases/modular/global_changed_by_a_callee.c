/* What a callee assigns is unknown afterwards. */
// options: --modular
// oracle: none
#include "case.h"

unsigned count, spare;
char items[8];

//@ assigns PICK(spare, count);
void reset(void) { PICK(spare, count) = 0; }

void add(char item) {
    if (count < 8) {
        reset();
        items[count] = item; // fails
    }
}
