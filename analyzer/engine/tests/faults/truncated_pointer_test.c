// options: --target cortex-a53
#include <assert.h>
#include <stdint.h>
int any(void);
char x;
int main(void)
{
    char *p = any() ? &x : 0;
    if ((uint32_t)(uintptr_t)p == 0)
        assert(p == 0); // open: assertion
    return 0;
}
