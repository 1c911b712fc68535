// options: --allow recursion
#include <stdarg.h>
unsigned depth;
void f(int n, ...)
{
    va_list ap;
    va_start(ap, n);
    long long r = va_arg(ap, long long); // open: uninitialized
    va_end(ap);
    if (++depth < 100)
        f(0, 1LL);
    else if (depth == 100)
        f(0, 1);
}
int main(void)
{
    f(0, 1LL);
}
