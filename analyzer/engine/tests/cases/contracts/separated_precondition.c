/* A transfer between two halves of one buffer. */
// oracle: none
#include "case.h"

/*@ requires \valid(to + (0 .. count - 1)) && \valid_read(from + (0 .. count - 1));
    requires \separated(to + (0 .. count - 1), from + (0 .. count - 1));
    assigns to[0 .. count - 1]; */
void dma_copy(char *to, const char *from, unsigned count);

char pool[64];

int main(void) {
    dma_copy(pool, pool + PICK(32, 31), 32); // fails
    return 0;
}
