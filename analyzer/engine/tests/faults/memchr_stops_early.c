#include <assert.h>
#include <string.h>
int any(void);
int main(void)
{
    const void *end = memchr("a", 0, any() ? 0 : 3);
    assert(end == NULL); // open: assertion
    return 0;
}
