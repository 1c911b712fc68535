/* With no precondition, the range of `assigns` itself must fit. */
// oracle: none
#include <stddef.h>
#include "case.h"

//@ assigns bytes[0 .. count - 1];
void fetch(char *bytes, int count);

int main(void) {
    char page[8];
    fetch(NULL, 4);
    fetch(page, PICK(8, 9)); // fails
    return 0;
}
