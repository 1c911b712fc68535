/* Tasks are found without being named, each with its arguments, also one that a task creates. */
// options: --contracts freertos
// oracle: none
#include <stddef.h>
#include <stdint.h>
#include "case.h"

long xTaskCreate(void (*)(void *), const char *, uint16_t, void *, unsigned long, void **);

static unsigned slot;
static int table[4], fast = 2, slow = 8;

static void mover(void *unused) {
    (void)unused;
    slot = PICK(3, 4);
}

static void worker(void *divisor) {
    xTaskCreate(mover, "mover", 128, NULL, 1, NULL);
    slot = 0;
    table[slot] = 100 / *(int *)divisor; // fails
}

int main(void) {
    xTaskCreate(worker, "fast", 128, &fast, 1, NULL);
    xTaskCreate(worker, "slow", 128, &slow, 1, NULL);
    return 0;
}
