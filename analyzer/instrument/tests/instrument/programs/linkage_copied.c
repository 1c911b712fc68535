#include <assert.h>
#include "linkage.h"

#pragma pack(push, 1)
struct tight { char c; int i; };
#pragma pack(pop)

static _Atomic int count;

int counted(void) {
    errno = 0;
    assert(count == 0);
    fputs("counted\n", stdout);
    return ++count + (int)sizeof(struct tight);
}

int also_counted(void) __attribute__((alias("counted")));
