/* A pointer that is only ordered against another is taken to be aligned, which each call must show. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires \valid(base + (0 .. 7)) && base <= at <= base + 6;
    assigns base[0 .. 7]; */
void mark(int *base, int *at) { *at = base != at; }

int words[8];

void use(void) {
    mark(words, (int *)((char *)words + PICK(4, 1))); // fails
}
