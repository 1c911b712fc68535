/* A label is cut to the row's width before the margin is worked out. */
#include <stddef.h>
#include <string.h>
#include "case.h"

enum { COLUMNS = 16, ROWS = 2 };
static char screen[ROWS][COLUMNS];
static const char *const labels[] = {"Ready", "Heating", "Door open", "Replace the water filter"};

static void show_centred(unsigned row, const char *label) {
    size_t length = strlen(label);
    if (length > PICK(COLUMNS, sizeof screen)) length = COLUMNS;
    size_t margin = (COLUMNS - length) / 2;
    memset(screen[row], ' ', COLUMNS);
    for (size_t i = 0; i < length; i++)
        screen[row][margin + i] = label[i]; // fails
}

int main(void) {
    for (;;) {
        unsigned row = (unsigned)input() % ROWS;
        show_centred(row, labels[input() & 3]);
    }
}
