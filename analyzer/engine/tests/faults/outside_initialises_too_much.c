int any(void);
void out(char *);
int main(void)
{
    char a[8];
    int i = any() & 3;
    out(a + i);
    return a[1] + 1; // open: uninitialized
}
