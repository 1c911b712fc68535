/* The caller cannot rely on more than is promised. */
// options: --modular
// oracle: none
#include "case.h"

/*@ assigns \nothing;
    ensures 0 <= \result <= PICK(7, 8); */
int slot_of(unsigned key) { return (int)(key & 7); }

int slots[8];

int lookup(unsigned key) {
    return slots[slot_of(key)]; // fails
}
