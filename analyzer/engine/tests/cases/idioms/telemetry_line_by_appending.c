/* snprintf reports what it would have written; a field that did not fit is not counted. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include "case.h"

static char line[32];

static size_t format_readings(const int16_t *readings, int count) {
    size_t used = 0;
    for (int i = 0; i < count; i++) {
        int n = snprintf(line + used, sizeof line - used, "%d,", readings[i]);
        if (n < 0) break;
        if ((size_t)n >= sizeof line - used) {
            used += PICK(0, (size_t)n);
            break;
        }
        used += (size_t)n;
    }
    line[used] = '\0'; // fails
    return used;
}

int main(void) {
    int16_t readings[8];
    for (int i = 0; i < 8; i++) readings[i] = (int16_t)input();
    return (int)format_readings(readings, 8);
}
