/* The result points into the caller's own buffer. */
// oracle: none
#include "case.h"

/*@ requires count > 0 && \valid_read(bytes + (0 .. count - 1));
    assigns \nothing;
    ensures \result == \null || bytes <= \result < bytes + count; */
char *find_marker(char *bytes, int count);

char frame[20];

int main(void) {
    char *marker = find_marker(frame, PICK(19, 20));
    return marker ? marker[1] : 0; // fails
}
