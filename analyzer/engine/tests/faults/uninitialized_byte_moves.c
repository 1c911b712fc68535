// options: --mmio 0x40000000..0x40000100
int main(void)
{
    _Bool flag, copy;
    char letter;
    copy = flag;                           // open: uninitialized
    *(volatile char *)0x40000000 = letter; // open: uninitialized
    return 0;
}
