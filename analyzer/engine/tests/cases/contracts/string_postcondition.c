/* A driver's string fits where its length is promised to. */
// oracle: none
#include <stddef.h>
#include <string.h>
#include "case.h"

/*@ requires size > 0 && \valid(name + (0 .. size - 1));
    assigns name[0 .. size - 1];
    ensures valid_string(name) && strlen(name) < size; */
void unit_name(char *name, size_t size);

int main(void) {
    char name[16], path[PICK(20, 19)] = "dev/";
    unit_name(name, sizeof name);
    strcat(path, name); // fails
    return 0;
}
