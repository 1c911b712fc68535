#include <stdio.h>
int main(void)
{
    _Alignas(8) char b[16];
    sscanf("1", "%lf", (double *)(b + 4)); // open: alignment
    return 0;
}
