// options: --modular
#include <string.h>
#include "case.h"

// case buffers of any size: TOR-822
//@ requires size > 0 && \valid(bytes + (0 .. size - 1));
void terminate(char *bytes, int size) {
    bytes[size - PICK(1, 0)] = 0; // fails: bounds
}

//@ requires valid_read_string(from) && \valid(to + (0 .. strlen(from) + 1)) && \separated(to + (0 .. strlen(from) + 1), from + (0 .. strlen(from)));
void indent(char *to, const char *from) {
    strcpy(to + PICK(1, 2), from); // fails: bounds
}

// case any argument that is allowed: TOR-822
//@ requires -5 <= value <= 70;
void take(int value) {
    SPANS(value, -5, 70);
}
