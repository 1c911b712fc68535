/* A separator is stepped over only when it is one, never when it is the terminator. */
#include <stddef.h>
#include <string.h>
#include "case.h"

static char query[24], mode[8];

static void parse_query(const char *p) {
    while (*p != '\0') { // fails
        char key[6], value[8];
        size_t k = 0, v = 0;
        for (; *p != '\0' && *p != '=' && *p != '&'; p++)
            if (k < sizeof key - 1) key[k++] = *p;
        if (*p == '=')
            for (p++; *p != '\0' && *p != '&'; p++)
                if (v < sizeof value - 1) value[v++] = *p;
        key[k] = value[v] = '\0';
        if (strcmp(key, "m") == 0) strcpy(mode, value);
        if (PICK(*p == '&', 1)) p++;
    }
}

int main(void) {
    for (size_t i = 0; i < sizeof query - 1; i++) query[i] = (char)input();
    parse_query(query);
    return mode[0];
}
