#include <stdint.h>
#include <string.h>
int kept;
int main(void)
{
    int unset;
    uintptr_t hidden = (uintptr_t)&unset ^ 0x55;
    memcpy(&kept, (int *)(hidden ^ 0x55), sizeof kept);
    return kept; // open: uninitialized
}
