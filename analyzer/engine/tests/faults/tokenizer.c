#include <assert.h>
int main(void)
{
    char l[] = "a bb ccc";
    char *v[8];
    int c = 0;
    char *p = l;
    while (*p && c < 8) {
        v[c++] = p;
        while (*p && *p != ' ')
            p++;
        if (*p)
            *p++ = 0;
    }
    assert(v[c - 1][2] != 'c'); // open: assertion
    return 0;
}
