/* What a contract lets one read may not be written. */
// oracle: none
#include <string.h>
#include "case.h"

/*@ assigns \nothing;
    ensures valid_read_string(\result) && 0 < strlen(\result) < 8; */
char *version(void);

int main(void) {
    char copy[8], *text = version();
    strcpy(copy, text);
    PICK(copy, text)[0] = 'v'; // fails
    return 0;
}
