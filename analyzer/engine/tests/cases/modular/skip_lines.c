/* CSSV's example of a pointer to a pointer, which writes line ends and a terminator. */
// options: --modular
// oracle: none
#include "case.h"

/*@ requires lines >= 0 && \valid(cursor) && \valid(*cursor + (0 .. PICK(lines, lines - 1)));
    assigns *cursor, (*cursor)[0 .. lines];
    ensures *cursor == \old(*cursor) + lines; */
void skip_lines(int lines, char **cursor) {
    for (int i = 0; i < lines; i++) {
        **cursor = '\n';
        (*cursor)++;
    }
    **cursor = '\0'; // fails
}

void finish_page(void) {
    char page[8], *cursor = page;
    skip_lines(3, &cursor);
    skip_lines(4, &cursor);
}
