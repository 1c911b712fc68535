/* The project says what a converter can give. */
// options: --environment input=0..=4095
// oracle: none
#include "case.h"

short table[PICK(256, 255)];

int main(void) {
    return table[input() >> 4]; // fails
}
