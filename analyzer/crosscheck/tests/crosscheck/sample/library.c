#include "../types.h"

static struct wire shared[4];
static volatile const void *volatile kept;

int never_used[100] = { 1 };

void *keep(volatile const void *address)
{
    static unsigned state;

    kept = &state;
    kept = shared;
    kept = address;
    return channels;
}
