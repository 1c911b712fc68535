/* The cursor never passes the length, and nothing is erased at the start of the line. */
#include <string.h>
#include "case.h"

static char line[24];
static unsigned length, cursor;

static void on_key(char key) {
    if (key == 2) {
        if (cursor > 0) cursor--;
    } else if (key == 6) {
        if (cursor < length) cursor++;
    } else if (key == '\b') {
        if (PICK(cursor, length) == 0) return;
        memmove(&line[cursor - 1], &line[cursor], length - cursor); // fails
        cursor--;
        length--;
    } else if (key == '\r') {
        line[length] = '\0';
        length = cursor = 0;
    } else if (length < sizeof line - 1) {
        memmove(&line[cursor + 1], &line[cursor], length - cursor);
        line[cursor++] = key;
        length++;
    }
}

int main(void) {
    for (;;) on_key((char)input());
}
