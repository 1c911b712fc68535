#include <stdarg.h>
#include "show.h"

struct pair { short a; long long b; };

static int classify(long long value)
{
    switch (value) {
        int skipped;
    case -1: case 1LL << 40: return 1;
    default: skipped = 5; value += skipped;
    case 3 ... 6: if (value > 4) { case 0: return 2; } break;
    case 'a': switch (value & 1) { case 1: break; default: return 9; } return 3;
    }
    return 4;
}

static int unrolled(int count)
{
    int done = 0, rounds = (count + 2) / 3;
    switch (count % 3) case 0: do { done++; case 2: done++; case 1: done++; } while (--rounds > 0);
    return done;
}

static long long add_list(int count, va_list list)
{
    long long total = 0;
    while (count--) total += va_arg(list, int);
    return total;
}

static long long add(int count, ...)
{
    va_list list, copy;
    va_start(list, count);
    va_copy(copy, list);
    long long total = add_list(count, copy);
    va_end(copy);
    while (count--) va_arg(list, int);
    total += va_arg(list, double);
    total += va_arg(list, struct pair).b;
    va_end(list);
    return total;
}

static int factorial(int n) { return n ? n * factorial(n - 1) : 1; }
static void nothing(void) { return (void)0; }

int main(void)
{
    int i = 0, total = 0;
    unsigned char byte = 255;

    for (i = -2; i < 8; i++) SHOW(classify(i));
    SHOW(classify(1LL << 40)); SHOW(classify('a')); SHOW(unrolled(7)); SHOW(unrolled(3)); SHOW(factorial(5)); nothing();
    switch (byte) { case -1: SHOW(0); break; case 255: SHOW(1); }
    switch (-1u) { case -1: SHOW(1); }
    switch (i) ;
    for (int i = 0, j = 9; i < j; i++, j--) { int j = i; if (j == 1) continue; switch (j) { case 2: continue; } total += j; }
    do { if (total++ < 20) continue; break; } while (total < 15);
    SHOW(total); SHOW(i);
    goto inside;
    while (i < 12) { total += 100; inside: i += 2; }
    SHOW(total);
    {
        int survives = 1, *pointer = &survives;
    again:
        { int inner = *pointer; if (++survives < 4) goto again; SHOW(inner); goto out; }
    out:;
        SHOW(*pointer);
    }
    if (i == 1) SHOW(1); else if (i == 12) if (total == 0) SHOW(2); else SHOW(3); else SHOW(4);
    for (;;) while (1) do goto finished; while (0);
finished:
    SHOW(add(3, byte, (short)-1, 'a', 2.5f, (struct pair){1, 1LL << 33}));
}
