/* The sum in a clause is a mathematical one. */
// oracle: none
#include "case.h"

//@ requires start + count <= 4096;
void flash_erase(unsigned start, unsigned count);

int main(void) {
    flash_erase(16, PICK(4080u, 0xfffffff8u)); // fails
    return 0;
}
