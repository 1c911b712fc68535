/* Only what the driver says that it has read is initialised. */
// oracle: none
#include "case.h"

/*@ requires \valid(bytes + (0 .. size - 1));
    assigns bytes[0 .. size - 1];
    ensures 0 <= \result <= size;
    ensures \initialized(bytes + (0 .. \result - 1)); */
int receive(unsigned char *bytes, int size);

int main(void) {
    unsigned char frame[64], sum = 0;
    int count = receive(frame, sizeof frame);
    for (int i = 0; i < PICK(count, 64); i++)
        sum ^= frame[i]; // fails
    return sum;
}
