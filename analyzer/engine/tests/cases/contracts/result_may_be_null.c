/* A driver hands out a buffer, or none. */
// oracle: none
#include <stddef.h>
#include "case.h"

/*@ assigns \nothing;
    ensures \result == \null || \valid(\result + (0 .. size - 1)); */
char *buffer_get(unsigned size);

int main(void) {
    char *buffer = buffer_get(32);
    if (buffer != NULL)
        buffer[PICK(31, 32)] = 1; // fails
    return 0;
}
