#include "show.h"

#define KIND(x) _Generic((x), char: 1, signed char: 2, int: 3, long: 4, unsigned: 5, char *: 6, const char *: 7, \
                         int (*)(int): 8, float: 9, default: 0)

typedef int T, Row[3], Function(int);
typedef int T;
struct T { T T; unsigned U : 2; };
int tentative; int tentative; extern int tentative; int later[]; int later[3] = {1, 2, 3}; int lonely[];
static int hidden = 4; extern int hidden;
extern int completed[]; int completed[2];
long unsigned static const int shuffled = 3;
Function declared_by_typedef;
int declared_by_typedef(int T) { return T * 2; }
static int shadow(int T, int after[sizeof T]) { return (T) - 1; }
static int takes_function(int (T), T(value));
static int takes_function(Function f, int value) { return f(value); }
static int (*choose(int which))(int) { return which ? declared_by_typedef : 0; }
static int (*row_of(Row *rows, int index))[3] { return &rows[index]; }
static int bracketed(int values[static const 2]) { return sizeof values + values[1]; }
inline int both(void) { return 1; }
extern int both(void);
int dollar$sign, größe = 2;
_Static_assert(sizeof(Row) == 3 * sizeof(T), "a row has " "three");
_Thread_local int per_thread = 3;

int main(void)
{
    const Row rows[2] = {{1, 2, 3}, {4, 5, 6}};
    struct T t = {1};
    enum { FIRST = sizeof(T), T, LAST = T + 1 };

    SHOW(T * LAST); SHOW(t.T); SHOW(sizeof later); SHOW(lonely[0]); SHOW(sizeof completed); SHOW(shuffled + hidden);
    { int hidden = 1; { extern int tentative; int T = hidden + tentative; SHOW(T); } }
    { struct T; struct other { struct T *p; } o; struct T { char c; }; SHOW(sizeof *o.p); }
    { typedef char T; T T2 = sizeof(T); { T T = sizeof T; SHOW(T + T2); } T: SHOW(sizeof(T)); }
    if (sizeof(enum { T = 9 })) SHOW(T);
    SHOW(T); SHOW(sizeof(struct T)); SHOW(shadow(3, 0)); SHOW(takes_function(choose(1), 4)); SHOW((*row_of((Row *)rows, 1))[2]);
    SHOW(bracketed(later)); SHOW(both()); SHOW(dollar$sign + größe + per_thread); TEXT(__func__); SHOW(sizeof __func__);
    SHOW(sizeof(int (*[2])[5])); SHOW(sizeof(char[sizeof(char[sizeof(char[3])])])); SHOW(sizeof rows[0]); SHOW(sizeof(0, rows));
    SHOW(KIND('a')); SHOW(KIND((char)1)); SHOW(KIND(1L)); SHOW(KIND("s")); SHOW(KIND(__func__)); SHOW(KIND(rows[0][0]));
    SHOW(KIND(declared_by_typedef)); SHOW(KIND(1u + 1L)); SHOW(KIND(1 ? "s" : __func__)); SHOW(KIND(1.f * 2)); SHOW(KIND(+t.U));
    int digraphs<:2:> = <%1, 2%>; SHOW(digraphs<:1:>);
}
