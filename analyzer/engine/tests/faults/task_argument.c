// options: --task t --start go
#include <stdint.h>
struct c {
    int n;
} cfg = {1};
uintptr_t stack[16];
void go(void);
void create(void *arg)
{
    stack[8] = (uintptr_t)arg;
}
void t(void *arg)
{
    ((struct c *)arg)->n = 0;
}
int main(void)
{
    create(&cfg);
    go();
    return 10 / cfg.n; // open: division
}
