// options: --allow heap
#include <stdlib.h>
struct b {
    char *cur;
    char d[8];
};
int main(void)
{
    struct b *p = 0;
    for (int i = 0; i < 2; i++) {
        p = realloc(p, sizeof *p + i * 4000);
        if (!p)
            return 0;
        if (i == 0)
            p->cur = p->d;
        else
            *p->cur = 1; // open: dangling
    }
    return 0;
}
