/* A string that is handed to a driver must end. */
// oracle: none
#include <string.h>
#include "case.h"

/*@ requires valid_read_string(text) && strlen(text) <= 16;
    assigns \nothing; */
void display(const char *text);

int main(void) {
    char label[8];
    strncpy(label, "ALTITUDE", sizeof label);
    label[PICK(7, 0)] = PICK(0, 'A');
    display(label); // fails
    return 0;
}
