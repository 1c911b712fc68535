struct a {
    float x, y;
};
struct b {
    int x, y;
};
int f(struct a v)
{
    return v.x > 0;
}
int main(void)
{
    struct b w = {1, 2};
    return ((int (*)(struct b))f)(w); // open: call
}
