/* One register and one member are bounded, and their neighbours are not. */
// options: --mmio 0x40000000..0x40000100 --environment 0x40000004=0..=7 --environment shared.index=0..=7
// oracle: none
#include "case.h"

struct unit { volatile unsigned status, data; };
volatile struct { unsigned other, index; } shared;
char table[8];

static unsigned data_of(struct unit *unit) { return PICK(unit->data, unit->status); }

int main(void) {
    table[data_of((struct unit *)0x40000000)] = 1; // fails
    return table[PICK(shared.index, shared.other)]; // fails
}
