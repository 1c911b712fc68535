/* No result can meet it for this argument. */
// oracle: none
#include "case.h"

//@ ensures 0 <= \result < limit;
int choose(int limit);

int main(void) {
    return choose(PICK(1, 0)); // fails
}
