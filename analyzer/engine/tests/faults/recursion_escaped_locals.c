// options: --allow recursion
#include <stdint.h>
uintptr_t g;
unsigned depth;
void f(int last)
{
    int x = 1;
    if (last) {
        *(int *)(g ^ 1) = 0;
        return;
    }
    if (++depth > 1000) {
        g = (uintptr_t)&x ^ 1;
        f(1);
        volatile int r = 10 / x; // open: division
        return;
    }
    f(0);
}
int main(void)
{
    f(0);
}
