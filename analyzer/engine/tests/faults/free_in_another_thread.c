// options: --allow heap --task consumer
#include <stdlib.h>
char *box;
void consumer(void)
{
    char *p = box;
    box = 0;
    free(p);
}
int main(void)
{
    char *m = malloc(4);
    if (!m)
        return 0;
    box = m;
    m[0] = 1; // open: dangling
    for (;;)
        ;
}
