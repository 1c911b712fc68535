/* A driver sends only bytes that were set. */
// oracle: none
#include <string.h>
#include "case.h"

/*@ requires \valid_read(bytes + (0 .. count - 1)) && \initialized(bytes + (0 .. count - 1));
    assigns \nothing; */
void send(const unsigned char *bytes, unsigned count);

int main(void) {
    unsigned char frame[40];
    memset(frame, 0, PICK(40, 39));
    send(frame, sizeof frame); // fails
    return 0;
}
