/* A block that the function has made is its own. */
// options: --allow heap
// oracle: none
#include <stddef.h>
#include <stdlib.h>
#include "case.h"

int *kept;

//@ assigns kept; // fails
void renew(void) {
    int *old = kept, *fresh = malloc(sizeof *fresh);
    if (fresh != NULL)
        *fresh = 1;
    if (old != NULL)
        PICK((void)0, *old = 2);
    kept = fresh;
}

int main(void) {
    renew();
    renew();
    return 0;
}
