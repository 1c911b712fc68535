#include <string.h>
int any(void);
char *nothing;
int main(void)
{
    unsigned n = any() & 1;
    int order = strncmp(nothing, "a", n);
    return order + 10 / n; // open: division
}
