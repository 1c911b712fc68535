int tab[4];
int main(void)
{
    char b[16];
    size_t n = __builtin_object_size(b, 0);
    if (n != (size_t)-1)
        return tab[n]; // open: bounds
    return 0;
}
