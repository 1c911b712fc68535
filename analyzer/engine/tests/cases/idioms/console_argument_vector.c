/* Splitting stops while there is still a slot for the closing null pointer. */
#include <stddef.h>
#include "case.h"

enum { MAX_ARGS = 4 };
static char line[32];

static int split(char *p, char **argv) {
    int argc = 0;
    while (argc < PICK(MAX_ARGS - 1, MAX_ARGS)) {
        while (*p == ' ') p++;
        if (*p == '\0') break;
        argv[argc++] = p;
        while (*p != '\0' && *p != ' ') p++;
        if (*p == ' ') *p++ = '\0';
    }
    argv[argc] = NULL; // fails
    return argc;
}

int main(void) {
    char *argv[MAX_ARGS];
    for (unsigned i = 0; i < sizeof line - 1; i++) line[i] = (char)input();
    int argc = split(line, argv);
    if (argc > 1 && argv[0][0] == 'r') return argv[1][0];
    return 0;
}
