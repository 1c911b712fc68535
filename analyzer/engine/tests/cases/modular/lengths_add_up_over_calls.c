/* Two calls by contract, each of which makes the string longer. */
// options: --modular
// oracle: none
#include <string.h>
#include "case.h"

/*@ requires valid_string(text) && \valid(text + (0 .. strlen(text) + 1));
    assigns text[strlen(text) .. strlen(text) + 1];
    ensures valid_string(text) && strlen(text) == \old(strlen(text)) + 1; */
void add_slash(char *text) { strcat(text, "/"); }

void build(void) {
    char path[PICK(6, 5)] = "dev";
    add_slash(path);
    add_slash(path); // fails
}
