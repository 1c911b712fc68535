/* Nor does it wrap at 64 bits. */
// oracle: none
#include <stdint.h>
#include "case.h"

//@ requires start + count <= 4096;
void seek(uint64_t start, uint64_t count);

int main(void) {
    seek(16, PICK(4080u, UINT64_MAX - 7)); // fails
    return 0;
}
