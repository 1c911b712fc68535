/* The same, through a length. */
// options: --modular
// oracle: none
#include <string.h>
#include "case.h"

//@ requires valid_string(text) && strlen(text) > size && strlen(text) < PICK(size + 2, size); // fails
char at(char *text, unsigned size) { return text[size]; }
