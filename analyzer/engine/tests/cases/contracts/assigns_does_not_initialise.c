/* What a function may write, it need not. */
// oracle: none
#include "case.h"

/*@ requires \valid(value);
    assigns *value;
    ensures \result == 0 ==> 0 <= *value <= 9; */
int try_read(int *value);

int table[10];

int main(void) {
    int value;
    if (try_read(&value) == PICK(0, 1))
        return table[value]; // fails
    return 0;
}
