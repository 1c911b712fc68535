/* Memory that is only `\valid_read` is not written. */
// options: --modular
// oracle: none
#include "case.h"

//@ requires PICK(valid_string, valid_read_string)(text);
void cut(char *text) {
    text[0] = '\0'; // fails
}
