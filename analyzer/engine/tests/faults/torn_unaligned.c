// options: --interrupt h
#include <assert.h>
#include <stdint.h>
struct __attribute__((packed)) s {
    char c;
    uint32_t v;
};
struct s g = {0, 0xff};
void h(void)
{
    struct s l = g;
    assert(l.v != 0); // open: assertion
}
int main(void)
{
    g.v = 0x100;
    for (;;)
        ;
}
