#include <stdarg.h>
double f(int n, ...)
{
    va_list ap;
    va_start(ap, n);
    double d = va_arg(ap, double); // open: call
    va_end(ap);
    return d;
}
int main(void)
{
    f(1, 5LL);
    return 0;
}
