/* A bound on a float excludes NaN. */
// oracle: none
#include <stdint.h>
#include "case.h"

/*@ assigns \nothing;
    ensures -1.0 <= \result <= PICK(1.0, 1.1); */
float stick(void);

int main(void) {
    return (int16_t)(stick() * 32000); // fails
}
