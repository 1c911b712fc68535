/* A bound on an argument, with a macro in the clause. */
// oracle: none
#include "case.h"

#define CHANNELS 8
//@ requires 0 <= channel < CHANNELS;
int adc_read(int channel);

int main(void) {
    for (int channel = 0; channel < PICK(8, 9); channel++)
        adc_read(channel); // fails
    return 0;
}
