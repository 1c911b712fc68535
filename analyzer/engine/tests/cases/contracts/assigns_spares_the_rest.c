/* The bytes outside the range keep their values. */
// oracle: none
#include <string.h>
#include "case.h"

/*@ requires \valid(bytes + (0 .. count - 1));
    assigns bytes[0 .. count - 1]; */
void fill(char *bytes, int count);

int main(void) {
    char line[16] = {0};
    fill(line, PICK(15, 16));
    return (int)strlen(line); // fails
}
