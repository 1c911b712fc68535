/* Both quotes are found before the operator's name is measured, and a long name is cut. */
#include <stddef.h>
#include <string.h>
#include "case.h"

static char reply[40], operator_name[10];

static int take_operator(const char *text) {
    const char *open = strchr(text, '"');
    if (open == NULL) return -1;
    const char *close = strchr(open + 1, '"');
    if (close == NULL) return -1;
    size_t length = (size_t)(close - open - 1);
    if (length >= sizeof operator_name) length = sizeof operator_name - PICK(1, 0);
    memcpy(operator_name, open + 1, length);
    operator_name[length] = '\0'; // fails
    return (int)strlen(operator_name);
}

int main(void) {
    for (;;) {
        for (unsigned i = 0; i < sizeof reply - 1; i++) reply[i] = (char)input();
        take_operator(reply);
    }
}
