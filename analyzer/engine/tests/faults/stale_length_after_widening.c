#include <string.h>
int any(void);
void fill(char *);
char out[8];
int main(void)
{
    char buf[16] = "abc";
    unsigned t = 0;
    int n = any();
    for (int i = 0; i < n; i++) {
        if (i > 50)
            t = strlen(buf);
    }
    fill(buf);
    buf[15] = 0;
    out[t] = 0;
    out[strlen(buf)] = 1; // open: bounds
    return 0;
}
