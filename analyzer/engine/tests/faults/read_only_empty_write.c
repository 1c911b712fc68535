#include <string.h>
int any(void);
const char k[4] = "abc";
int main(void)
{
    unsigned n = any() & 3;
    memset((char *)k, 0, n);
    return 10 / n; // open: division
}
