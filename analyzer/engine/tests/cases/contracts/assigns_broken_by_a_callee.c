/* A store in a helper counts for the function that calls it. */
// oracle: none
#include "case.h"

int position, errors;

static void note(int *counter) { *counter = 1; }

//@ assigns position; // fails
void step(void) {
    int scratch;
    note(&scratch);
    note(PICK(&position, &errors));
}

int main(void) {
    note(&errors);
    step();
    return 0;
}
