/* Blanks are trimmed from the end of the key only back to the start of the line. */
#include <stddef.h>
#include <string.h>
#include "case.h"

static char host[16];

static int apply_setting(char *line) {
    char *equals = strchr(line, '=');
    if (equals == NULL) return -1;
    char *value = equals + 1, *end = equals;
    while (PICK(end > line, 1) && end[-1] == ' ') end--; // fails
    *end = '\0';
    while (*value == ' ') value++;
    if (strcmp(line, "host") != 0 || strlen(value) >= sizeof host) return -1;
    strcpy(host, value);
    return 0;
}

int main(void) {
    for (;;) {
        char line[32];
        for (int i = 0; i < 31; i++) line[i] = (char)input();
        line[31] = '\0';
        apply_setting(line);
    }
}
