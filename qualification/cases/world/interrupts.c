// options: --interrupt on_tick --interrupt on_byte --critical irq_off:irq_on --trust-volatile
#include <string.h>
#include "case.h"

void irq_off(void), irq_on(void);

static int level, count, passing, hidden, shown, guarded, *pointer = &level;
static volatile int trusted = 1;
static long long wide;
static char text[4] = "ab";

void on_tick(void) {
    level = INT(0, 9);
    count = count < 99 ? count + 1 : 0;
    passing = 7;
    passing = 0;
    guarded = INT(0, 9);
    pointer = EITHER(&level, NULL);
    trusted = 5;
    wide = EITHER(0xffffffff, 0x100000000);
    text[2] = EITHER(0, 'c');
}

// case what a handler sees: TOR-812
void on_byte(void) {
    SPANS(shown, 0, 8);
    EQUALS(hidden, 0);
    SPANS(passing, 0, 7);
}

int main(void) {
    shown = 8;
    shown = 0;
    irq_off();
    hidden = 8;
    hidden = 0;
    irq_on();
    // case what the entry sees: TOR-811
    TRY { level = 0; SPANS(level, 0, 9); }
    TRY if (level < 3) { TAKES(level, 9); }
    SPANS(count, 0, 99);
    SPANS(trusted, 1, 5);
    TRY { text[2] = 0; TAKES(strlen(text), 3); }
    TRY { int *copy = pointer; if (copy) return *PICK(copy, pointer); } // fails: null
    // case an object that is wider than a word: TOR-408
    TAKES(wide, 0x1ffffffff);
    // case critical sections: TOR-813
    TRY { irq_off(); if (guarded < 3) { SPANS(guarded, 0, 2); } irq_on(); }
    TRY { irq_off(); guarded = 0; irq_on(); SPANS(guarded, 0, 9); }
    TRY { int off = input(); if (off) irq_off(); guarded = 0; TAKES(guarded, 9); if (off) irq_on(); }
    return 0;
}
