// options: --allow heap
#include <string.h>
#include <stdlib.h>
char *all[12];
char out[4];
int main(void)
{
    for (int i = 0; i < 12; i++) {
        char *p = calloc(16, 1);
        if (!p)
            return 0;
        if (i & 1)
            strcpy(p, "ab");
        else
            strcpy(p, "abcdefghij");
        all[i] = p;
    }
    char *a = all[1], *b = all[2];
    if (a[2] == 0)
        strcpy(out, b); // open: bounds
    return 0;
}
