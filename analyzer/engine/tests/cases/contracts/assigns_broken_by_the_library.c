/* `memset` stays inside the buffer, and leaves the range. */
// oracle: none
#include <stddef.h>
#include <string.h>
#include "case.h"

//@ assigns bytes[0 .. count - 1]; // fails
void clear(char *bytes, size_t count) { memset(bytes, 0, PICK(count, count + 1)); }

int main(void) {
    char buffer[32];
    clear(buffer, 16);
    return 0;
}
