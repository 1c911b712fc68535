// options: --task t
#include <assert.h>
int *g;
void t(void)
{
    for (;;) {
        int x = 0;
        g = &x;
        for (;;) {
            assert(g == &x); // open: assertion
        }
    }
}
int main(void)
{
    for (;;)
        ;
}
