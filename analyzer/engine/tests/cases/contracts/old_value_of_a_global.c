/* A counter that a driver steps. */
// oracle: none
#include "case.h"

unsigned ticks;
char seen[3];

/*@ assigns ticks;
    ensures ticks == \old(ticks) + 1; */
void wait_tick(void);

int main(void) {
    wait_tick();
    wait_tick();
    PICK((void)0, wait_tick());
    return seen[ticks]; // fails
}
