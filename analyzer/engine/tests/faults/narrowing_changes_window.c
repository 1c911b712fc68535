// options: --allow heap
#include <assert.h>
#include <stdlib.h>
int any(void);
struct h {
    char c[2];
};
struct s {
    int n;
    char buf[32];
    int m;
};
int main(void)
{
    struct s *s = malloc(sizeof *s);
    int i = any();
    if (!s || i < 0 || i > 100)
        return 0;
    int j = i;
    struct h *q = (struct h *)s->buf;
    if ((struct h *)(s->buf + (j - i)) + (any() & 1) == q + 1)
        assert(0); // open: assertion
    return 0;
}
