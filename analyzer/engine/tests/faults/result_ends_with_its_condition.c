struct pair {
    int items[2];
};
int input(void);
struct pair make(void)
{
    return (struct pair){{1, 2}};
}
int main(void)
{
    int *p;
    if (input() && (p = make().items) != 0)
        return *p; // open: dangling
    while (input() && (p = make().items) != 0)
        return *p; // open: dangling
    switch (*(p = make().items)) {
    case 1:
        if (input())
            return *p; // open: dangling
    }
    for (int turn = 0; turn < 2; turn++, p = make().items) {
        if (turn == 1)
            return *p; // open: dangling
    }
    return 0;
}
