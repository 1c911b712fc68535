/* The ring's size is added before counting backwards, so the remainder is never negative. */
#include <stdint.h>
#include "case.h"

enum { ENTRIES = 12 };
struct fault { uint32_t time; uint8_t code; };
static struct fault faults[ENTRIES];
static int next, stored;

static void record(uint32_t time, uint8_t code) {
    faults[next] = (struct fault){time, code};
    next = (next + 1) % ENTRIES;
    if (stored < ENTRIES) stored++;
}

static int code_by_age(int age) {
    if (age < 0 || age >= stored) return -1;
    int slot = (next + PICK(ENTRIES, 0) - 1 - age) % ENTRIES;
    return faults[slot].code; // fails
}

int main(void) {
    for (uint32_t time = 0;; time++) {
        uint8_t code = (uint8_t)input();
        if (code_by_age(input()) != code) record(time, code);
    }
}
