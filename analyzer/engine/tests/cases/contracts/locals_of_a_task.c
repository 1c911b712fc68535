/* What a driver stores in a task's local is seen by no other instance. */
// options: --task worker
// oracle: none
#include "case.h"

/*@ requires \valid(value);
    assigns *value;
    ensures 0 <= *value < PICK(4, 5); */
void fetch(int *value);

int table[4];

void worker(void) {
    int value;
    fetch(&value);
    table[value] = 1; // fails
}

int main(void) { return 0; }
