// options: --interrupt h
#include <stdint.h>
int d = 1;
int *slot;
uintptr_t key;
void h(void)
{
    slot = &d;
}
int main(void)
{
    key = (uintptr_t)&slot ^ 1;
    int *p = *(int **)(key ^ 1);
    if (p)
        *p = 0;
    return 10 / d; // open: division
}
