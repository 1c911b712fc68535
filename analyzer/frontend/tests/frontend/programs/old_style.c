#include <limits.h>
int printf();

static count = 2;
extern untyped();
int widened(int, double);
int restrict = 3;

untyped(a, b, c) char a; float b; { return a + (int)b + c; }
widened(small, real) short small; float real; { return small + (int)real; }
last(values, n) register n; int values[]; { return values[n - 1]; }

main()
{
    auto i = INT_MAX - 4;
    static values[2] = {1, 2};

    printf("%d %d %d\n", untyped(257, 2.5, count), widened(65537, 1.5), last(values, 2));
    printf("%d %d %d\n", later('a'), (int)strlen("abc"), (int)sizeof 2147483648);
    printf("%s %d\n", "??(??)???-", restrict + ++i);
    return 0;
}

later(c) { return c + 1; }
