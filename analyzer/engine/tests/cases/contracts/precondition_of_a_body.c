/* A function with a body has its precondition checked at the call. */
// oracle: none
#include "case.h"

//@ requires percent <= 100;
static unsigned duty(unsigned percent) { return percent * 255 / 100; }

int main(void) {
    duty(3);
    return (int)duty((unsigned)input() % PICK(101, 102)); // fails
}
