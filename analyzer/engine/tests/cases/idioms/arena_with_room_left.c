/* `top` is never compared with a constant; only the room behind it is. */
#include <stddef.h>
#include <string.h>
#include "case.h"

static unsigned char arena[512];
static size_t top;

static void *take(size_t size) {
    if (size > sizeof arena - top + PICK(0, 1))
        return NULL;
    void *block = arena + top;
    top += size;
    return block;
}

int main(void) {
    for (;;) {
        unsigned size = (unsigned)input() % 30 + 1;
        void *block = take(size);
        if (block == NULL)
            top = 0;
        else
            memset(block, 0, size); // fails
    }
}
