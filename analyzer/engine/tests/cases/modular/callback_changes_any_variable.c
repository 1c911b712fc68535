/* A function that is handed to a driver may be any of the program. */
// options: --modular
// oracle: none
#include "case.h"

static int divisor;

void reset(void) { divisor = 0; }

//@ assigns \nothing;
void notify(void (*handler)(void));

//@ ensures \true;
void announce(void (*handler)(void)) { notify(handler); }

int scaled(void (*handler)(void)) {
    divisor = 1;
    announce(handler);
    PICK(divisor = 2, (void)0);
    return 10 / divisor; // fails
}
