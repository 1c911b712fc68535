struct triple {
    int items[3];
};
int input(void);
int words[8], table[4];
int main(void)
{
    char *bytes = (char *)words;
    int stray = input() & 1;
    if (input())
        return table[(int *)bytes - (int *)(bytes + stray)]; // open: bounds
    return table[(struct triple *)(bytes + 4 * stray) - (struct triple *)bytes]; // open: bounds
}
