/* A body is held to its postcondition in the calls that are made. */
// oracle: none
#include "case.h"

//@ ensures low <= \result <= high; // fails
static int clamp(int value, int low, int high) {
    if (value < low)
        return low;
    return value > high ? PICK(high, high + 1) : value;
}

int main(void) { return clamp(input(), -5, 5); }
