/* Such a driver would make all the code behind it unreachable. */
// oracle: none
#include "case.h"

//@ ensures \result > 10 && \result < PICK(12, 11); // fails
int sample(void);

int main(void) { return 100 / sample(); }
