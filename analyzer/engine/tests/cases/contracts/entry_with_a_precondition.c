/* The entry is analysed for the arguments that its contract admits. */
// oracle: none
#include "case.h"

char seen[4];

//@ requires count < 4;
int main(int count, char **words) {
    (void)words;
    return seen[PICK(count, count + 1)]; // fails
}
