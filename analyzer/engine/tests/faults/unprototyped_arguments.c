int f(long long x)
{
    return x & 1;
}
int main(void)
{
    int (*p)() = f;
    return p(1); // open: call
}
