#include <stdint.h>
#include <string.h>
int kept;
int main(void)
{
    int unset;
    uintptr_t hidden = (uintptr_t)&kept ^ 0x55;
    memcpy((int *)(hidden ^ 0x55), &unset, sizeof kept);
    return kept; // open: uninitialized
}
