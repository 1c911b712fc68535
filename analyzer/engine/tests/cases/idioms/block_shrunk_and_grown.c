// options: --allow heap
/* What a smaller block has dropped does not come back when it grows again. */
#include <stdlib.h>
#include "case.h"

int main(void) {
    unsigned count = (unsigned)input() % 100 + 2;
    int *first = malloc(count * sizeof *first);
    if (first == NULL)
        return 0;
    for (unsigned i = 0; i < count; i++)
        first[i] = input();
    int *second = realloc(first, (count - PICK(0, 1)) * sizeof *first);
    int *third = second != NULL ? realloc(second, 2 * count * sizeof *first) : NULL;
    return third != NULL && third[count - 1] > 0; // fails
}
