struct in {
    int f;
};
struct {
    int k;
    volatile struct in x;
} s;
int tab[4];
int main(void)
{
    struct in *p = (struct in *)&s.x;
    return tab[p->f]; // open: bounds
}
