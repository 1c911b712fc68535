/* A symbolic range is handed on, one element shorter. */
// options: --modular
// oracle: none
#include <stddef.h>
#include <string.h>
#include "case.h"

/*@ requires \valid(bytes + (0 .. count - 1));
    assigns bytes[0 .. count - 1]; */
void wipe(char *bytes, size_t count) { memset(bytes, 0, count); }

/*@ requires size >= 2 && \valid(frame + (0 .. size - 1));
    assigns frame[0 .. size - 1]; */
void start_frame(char *frame, size_t size) {
    frame[0] = 0x7e;
    wipe(frame + 1, PICK(size - 1, size)); // fails
}
