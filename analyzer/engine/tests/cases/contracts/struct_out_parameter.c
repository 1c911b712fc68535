/* A driver fills some members of a struct. */
// oracle: none
#include "case.h"

struct reading { unsigned char channel; int value; unsigned valid : 1; };

/*@ requires \valid(out);
    assigns *out;
    ensures out->channel < 4 && -2048 <= out->value <= 2047; */
void measure(struct reading *out);

int sums[4];

int main(void) {
    struct reading reading;
    measure(&reading);
    sums[reading.channel] = reading.value * PICK(0x100000, 0x200000); // fails
    return 0;
}
