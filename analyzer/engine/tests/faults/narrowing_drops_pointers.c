#include <assert.h>
int any(void);
int x;
int *get(void)
{
    if (any())
        return 0;
    return &x;
}
int main(void)
{
    int *a[8];
    for (int i = 0; i < 8; i++) {
        a[i] = get();
        if (!a[i])
            return 0;
    }
    assert(0); // open: assertion
}
