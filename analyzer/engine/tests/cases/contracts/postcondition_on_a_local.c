/* A local has ended by the time that a caller sees the result. */
// oracle: none
#include <stddef.h>
#include "case.h"

//@ ensures \valid(\result); // fails
int *counter(void) {
    PICK(static, auto) int count = 1;
    int *address = &count;
    return address;
}

int main(void) { return counter() != NULL; }
