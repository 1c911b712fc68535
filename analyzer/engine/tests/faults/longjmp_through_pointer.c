#include <setjmp.h>
jmp_buf b;
void (*jump)(jmp_buf, int) = longjmp;
int d = 1;
int main(void)
{
    if (setjmp(b))
        return 10 / d;
    d = 0;
    jump(b, 1); // open: unsupported
    return 0;
}
