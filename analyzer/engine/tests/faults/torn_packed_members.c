// options: --interrupt handler
#include <assert.h>
#include <stdint.h>
struct __attribute__((packed)) { uint32_t value; char c; } first = {0xff, 0};
struct __attribute__((packed, aligned(4))) { uint32_t a : 28, value : 12; } across = {0, 0xf};
void handler(void)
{
    assert(first.value != 0);  // open: assertion
    assert(across.value != 0); // open: assertion
}
int main(void)
{
    first.value = 0x100;
    across.value = 0x10;
    for (;;)
        ;
}
