/* A variable that a contract assigns has any value afterwards. */
// oracle: none
#include "case.h"

int slot, other, table[4];

#ifdef FAULTY
//@ assigns slot;
#else
//@ assigns other;
#endif
void poll(void);

int main(void) {
    poll();
    return table[slot]; // fails
}
