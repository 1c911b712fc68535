/* No caller can meet it, so it would prove anything. */
// options: --modular
// oracle: none
#include "case.h"

//@ requires low < high && high < low + PICK(2, 1); // fails
int width(int low, int high) { return high - low; }
