#include "../types.h"

channel channels[2] = { [1] = { "left", -0.25, BELOW, { 1.5f }, { [1][2] = { 1, -2 } } } };
struct flags flags = { 1, -7, 2, 0x123456789aULL, ACTIVE };
const struct wire wire = { 'w', 4097, 1ULL << 59, -2 };
struct table table = { 1, 3, { 4, 5, 6 } };
int renamed __asm__("other_name") = 7;
long double tentative;
static short shared[3] = { 1, 2, 3 };
static const char *const names[] = { "one", 0 };

static void first(void)
{
    static char state[10];

    keep(state);
    {
        static int state[10];

        keep(state);
    }
}

int main(void)
{
    static enum mode state = ACTIVE;

    first();
    keep(&state), keep(channels), keep(&flags), keep(&wire), keep(&table), keep(&renamed), keep(&tentative);
    keep(shared), keep(names);
    return 0;
}
