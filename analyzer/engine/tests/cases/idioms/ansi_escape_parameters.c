/* The parameter index stops at the last slot, and each value stops growing at 999. */
#include "case.h"

enum { PARAMS = 3 };
static enum { GROUND, ESCAPE, SEQUENCE } mode;
static int params[PARAMS], current, row, column;

static void on_character(char c) {
    if (mode == GROUND) {
        if (c == 27) mode = ESCAPE;
    } else if (mode == ESCAPE) {
        mode = c == '[' ? SEQUENCE : GROUND;
        current = 0;
        params[0] = params[1] = 0;
    } else if (c >= '0' && c <= '9') {
        if (params[current] < 100) params[current] = params[current] * 10 + (c - '0');
    } else if (c == ';') {
        if (current < PICK(PARAMS - 1, PARAMS)) params[++current] = 0; // fails
    } else {
        if (c == 'H') {
            row = params[0] - 1;
            column = params[1] - 1;
        }
        mode = GROUND;
    }
}

int main(void) {
    for (;;) on_character((char)input());
}
