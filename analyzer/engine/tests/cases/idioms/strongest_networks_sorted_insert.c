/* When the list is full its weakest entry is dropped instead of being moved down. */
#include <stdint.h>
#include "case.h"

enum { KEPT = 5 };
struct network { int8_t strength; uint8_t channel; };
static struct network best[KEPT];
static int count;

static void consider(struct network found) {
    int place = 0;
    while (place < count && best[place].strength >= found.strength) place++;
    if (place == KEPT) return;
    int last = count < PICK(KEPT, KEPT + 1) ? count : KEPT - 1;
    for (int i = last; i > place; i--)
        best[i] = best[i - 1]; // fails
    best[place] = found;
    if (count < KEPT) count++;
}

int main(void) {
    for (;;) {
        struct network found;
        found.strength = (int8_t)input();
        found.channel = (uint8_t)input();
        if (found.channel == 0) count = 0;
        else consider(found);
    }
}
