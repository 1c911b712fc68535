/* A swap keeps both values. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires \valid(a) && \valid(b) && \separated(a, b) && \initialized(a) && \initialized(b);
    assigns *a, *b;
    ensures *a == \old(*b) && *b == \old(*a); // fails
*/
void swap(int *a, int *b) {
    int kept = *a;
    *a = *b;
    *b = PICK(kept, *a);
}
