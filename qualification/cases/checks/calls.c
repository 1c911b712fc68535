#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include "case.h"

void _longjmp(jmp_buf, int), __longjmp_chk(jmp_buf, int);
void __assert_fail(void), __assert_func(void), __assert(void), __aeabi_assert(void), __iar_ReportAssert(void);

static void stay(jmp_buf place, int value) {}
static void nothing(void) {}
static int one(int x) { return x; }
static int two(int x, int y) { return x | y; }
static int wide(long long x) { return x > 0; }

// case variadic arguments: TOR-115 TOR-244
static int last(int count, ...) {
    va_list list;
    int value = 0;
    va_start(list, count);
    while (count-- > 0)
        value = va_arg(list, int); // fails: bounds
    va_end(list);
    return value;
}

static void variadic(void) {
    TRY last(PICK(2, 3), 1, 2);
    SPANS(last(2, 1, INT(3, 90)), 3, 90);
}

// case recursion: TOR-118
static int depth(int n) {
    return n > 0 ? PICK(one, depth)(n - 1) : 0; // fails: policy
}

int main(void) {
    variadic();
    TRY depth(INT(0, 2));
    // case allocation: TOR-118
    TRY { static char pool[4]; void *block = PICK(pool, malloc(4)); } // fails: policy
    // case function pointers: TOR-115
    TRY { int (*f)(int) = EITHER(one, NULL); if (PICK(f, 1)) f(1); } // fails: call
    TRY { int (*f)(int) = EITHER(one, PICK(one, (int (*)(int))two)); f(1); } // fails: call
    TRY { int (*f)(int) = PICK(one, (int (*)(int))wide); f(1); } // fails: call
    TRY { static int data; int (*f)(int) = PICK(one, (int (*)(int))&data); f(1); } // fails: call
    // case what has no model: TOR-119
    TRY { static jmp_buf place; PICK((void)place, longjmp(place, 1)); } // fails: unsupported
    TRY { static _Complex float z; PICK((void)0, z = z * z); } // fails: unsupported
    // case jumps through a pointer: TOR-367
    TRY { void (*jump)(jmp_buf, int) = PICK(stay, longjmp); jump(0, 1); } // fails: unsupported
    TRY { void (*jump)(jmp_buf, int) = PICK(stay, _longjmp); jump(0, 1); } // fails: unsupported
    TRY { void (*jump)(jmp_buf, int) = PICK(stay, siglongjmp); jump(0, 1); } // fails: unsupported
    TRY { void (*jump)(jmp_buf, int) = PICK(stay, __longjmp_chk); jump(0, 1); } // fails: unsupported
    // case handlers of assertions: TOR-368
    TRY { void (*handle)(void) = PICK(nothing, __assert_fail); handle(); } // fails: assertion
    TRY { void (*handle)(void) = PICK(nothing, __assert_func); handle(); } // fails: assertion
    TRY { void (*handle)(void) = PICK(nothing, __assert); handle(); } // fails: assertion
    TRY { void (*handle)(void) = PICK(nothing, __aeabi_assert); handle(); } // fails: assertion
    TRY { void (*handle)(void) = PICK(nothing, __iar_ReportAssert); handle(); } // fails: assertion
    return 0;
}
