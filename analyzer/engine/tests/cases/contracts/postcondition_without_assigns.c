/* A variable that only the postcondition names may change. */
// oracle: none
#include "case.h"

unsigned ticks;
char seen[2];

//@ ensures ticks == \old(ticks) + 1;
void wait_tick(void);

int main(void) {
    wait_tick();
    PICK((void)0, wait_tick());
    return seen[ticks]; // fails
}
