/* A backslash takes the next character with it, unless that is the terminator. */
#include "case.h"

static char line[16], word[16];

static int unquote(const char *in, char *out) {
    int n = 0;
    while (*in != '\0' && *in != '"') { // fails
        if (*in == '\\' && PICK(in[1] != '\0', 1)) in++;
        out[n++] = *in++;
    }
    out[n] = '\0';
    return n;
}

int main(void) {
    for (;;) {
        for (unsigned i = 0; i < sizeof line - 1; i++) line[i] = (char)input();
        line[sizeof line - 1] = '\0';
        unquote(line[0] == '"' ? line + 1 : line, word);
    }
}
