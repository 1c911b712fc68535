#include "show.h"

struct node { struct node *next; int value; int row[3]; };
static int calls, global;
static volatile int reg;

static int count(int value) { calls = calls * 10 + 1; return value; }
static int overwrite(void) { global = 100; return 1; }
static int *slot(int *array) { calls++; return array + 1; }
static struct node make(int value) { return (struct node){0, value, {value, value + 1}}; }
static int sum(struct node node, int more) { node.value += more; return node.value; }

int main(void)
{
    int a[4] = {1, 2, 3, 4}, i = 0, x, y, *p = a;
    struct node first = make(1), second = make(2), third, *cursor = &first;

    a[i++] += 10; SHOW(i); SHOW(a[0]); *slot(a) *= 3; SHOW(calls); SHOW(a[1]); (*slot(a))++; SHOW(calls);
    x = *p++; y = *++p; SHOW(x); SHOW(y); SHOW(p - a); SHOW((*p)--); SHOW(*p--); SHOW(--*p); SHOW(*(p += 2)); SHOW(*(p -= 3));
    a[0] = 0; x = a[a[0]]++; SHOW(x); SHOW(a[0]); SHOW(a[1]); a[0] = 0; SHOW(++a[a[0]]); a[0] = 0; SHOW(a[a[0]] = 3);
    first.next = &second; cursor = cursor->next = &first; SHOW(cursor == &first); SHOW(first.next == &first);
    SHOW((global = 5) + overwrite()); global = 0; SHOW(++global + overwrite()); SHOW((x = 1, x++, x + 1));

    calls = 0; SHOW(0 && count(1)); SHOW(1 || count(1)); SHOW(calls); SHOW(count(2) && count(3)); SHOW(calls);
    calls = 0; i = 0; i && count(1); i || count(1); SHOW(calls); i ? count(1) : (void)0; SHOW(calls);
    SHOW(i++ || i++); SHOW(i); SHOW(i-- ? i-- : 9); SHOW(i); SHOW(!(i++ && i++)); SHOW((i && x) == 0); SHOW((i || 0) != 1);
    if ((i > 0 && x > 0) == 1) SHOW(1);
    if ((i > 0 && x < 0) != 0) SHOW(2);
    if ((!i) == 0 ? x < 0 : 1) SHOW(3);
    if (i = 0, !(x = 0)) SHOW(4);
    calls = 0; SHOW(sizeof count(i++)); SHOW(calls + i); x = 5; x = x > 3 ? x - 1 : x + 1; SHOW(x); x = !x || x > 2; SHOW(x);

    reg = 1; a[reg] = 5; a[reg] += reg; SHOW(a[1]); SHOW(reg++); SHOW(++reg); SHOW(reg |= 8); SHOW(reg = 2); reg;
    third = second = make(7); SHOW(third.row[1] + second.value); SHOW(make(3).row[1]); SHOW((i ? first : second).value);
    SHOW((third = first).value); SHOW(sum(first, 5)); SHOW(first.value); SHOW((i++, second).row[0]); SHOW(sum(make(4), i));
    first = (struct node){0, first.row[1], {first.value}}; SHOW(first.value); SHOW(first.row[0]); first = first;
    SHOW((*count)(1) + (**count)(2) + (&count)(3)); SHOW((i ? count : 0)(8));
    SHOW(i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i
         +i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i+i);
}
