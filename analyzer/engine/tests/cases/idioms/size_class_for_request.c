/* The largest request that is accepted falls into the last size class. */
#include <stdint.h>
#include "case.h"

enum { CLASSES = 4, SMALLEST = 16 };
static uint8_t available[CLASSES] = {8, 4, 2, 1};
static uint32_t refusals;

static int size_class(unsigned size) {
    if (size > SMALLEST << PICK((CLASSES - 1), CLASSES)) return -1;
    int class = 0;
    for (unsigned room = SMALLEST; room < size; room *= 2) class++;
    return class;
}

static int take(unsigned size) {
    int class = size_class(size);
    if (class < 0) return -1;
    while (available[class] == 0) // fails
        if (++class == CLASSES) return -1;
    available[class]--;
    return class;
}

int main(void) {
    for (;;) {
        int class = take((unsigned)input());
        if (class < 0) refusals++;
        else if (input() & 1) available[class]++;
    }
}
