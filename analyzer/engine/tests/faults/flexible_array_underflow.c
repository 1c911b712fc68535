struct e {
    int x;
};
struct s {
    int n;
    struct e f[];
};
int main(void)
{
    static union {
        struct s s;
        char b[32];
    } u;
    struct e *p = u.s.f;
    p--;
    int *q = &p->x;
    return *q; // open: subobject
}
