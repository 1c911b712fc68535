/* The precondition holds at a call through a table too. */
// oracle: none
#include "case.h"

//@ requires level <= 100;
void set_brightness(unsigned level);
//@ requires level <= 10;
void set_volume(unsigned level);

static void (*const setters[])(unsigned) = {set_brightness, set_volume};

int main(void) {
    setters[input() & 1](PICK(10, 11)); // fails
    return 0;
}
