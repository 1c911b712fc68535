// executed
#include <string.h>
#include "case.h"

struct sample { int low, high; };
struct flags { unsigned small : 3; int sign : 4; unsigned rest : 9; };
enum mode { OFF, ON = 5, FAILED };

static const int steps[6] = {4, -8, [4] = 15};
static const struct sample samples[] = {{1, 20}, {.high = 90}, {3, 40}};
static const int *const second = &steps[1];
static int zeroed[1000];

#define JOINED(a, b) a##b
#define COUNTED(...) (sizeof((int[]){__VA_ARGS__}) / sizeof(int))
#if defined ABSENT || (1 << 4) != 16 || -1 < 0u
#define CHOSEN 1
#else
#define CHOSEN 2
#endif

static struct sample swapped(struct sample it) {
    return (struct sample){it.high, it.low};
}

int main(void) {
    // case initial values: TOR-251
    SPANS(steps[INT(0, 5)], -8, 15);
    TAKES(steps[INT(0, 5)], 0);
    EQUALS(*second, -8);
    EQUALS(zeroed[INT(0, 999)], 0);
    SPANS(samples[INT(0, 2)].low, 0, 3);
    SPANS(samples[INT(0, 2)].high, 20, 90);
    TRY { int local[4] = {INT(1, 9), [2] = 7}; SPANS(local[INT(0, 3)], 0, 9); EQUALS(local[3], 0); }
    TRY { char text[6] = "ab"; EQUALS(text[1], 'b'); EQUALS(text[5], 0); }
    // case stores at known and unknown places: TOR-252
    TRY { int a[3] = {1, 2, 3}; a[1] = 9; EQUALS(a[0], 1); EQUALS(a[1], 9); EQUALS(a[2], 3); }
    TRY { int a[4] = {1, 2, 3, 4}; a[INT(1, 2)] = 9; EQUALS(a[0], 1); SPANS(a[1], 2, 9); SPANS(a[2], 3, 9); EQUALS(a[3], 4); }
    TRY { int a[500] = {0}; a[INT(100, 400)] = 9; EQUALS(a[99], 0); SPANS(a[100], 0, 9); SPANS(a[400], 0, 9); EQUALS(a[401], 0); }
    TRY { int a[500] = {0}; a[100] = -1; a[400] = 9; SPANS(a[INT(100, 400)], -1, 9); EQUALS(a[INT(101, 399)], 0); }
    TRY { int a[100] = {0}; a[2 * INT(0, 49)] = 9; SPANS(a[98], 0, 9); EQUALS(a[97], 0); }
    TRY { int g[9][9] = {{0}}; g[INT(1, 8)][INT(2, 7)] = 9; SPANS(g[8][7], 0, 9); SPANS(g[1][2], 0, 9); EQUALS(g[1][8], 0); }
    TRY { struct sample all[99] = {{0}}; all[INT(0, 98)].high = 9; SPANS(all[98].high, 0, 9); EQUALS(all[98].low, 0); }
    TRY { int a[2] = {1, 1}, i = INT(0, 1); a[i] = 5; a[INT(0, 1)] = 9; TAKES(a[i], 5); TAKES(a[i], 9); }
    TRY { int a[300] = {0}; for (int i = 0; i < 299; i++) a[i] = 9; TAKES(a[298], 9); TAKES(a[299], 0); }
    // case stores through pointers: TOR-253
    TRY { int x = 1, *p = &x; *p = 9; EQUALS(x, 9); }
    TRY { int x = 1, y = 2, *p = EITHER(&x, &y); *p = 9; SPANS(x, 1, 9); SPANS(y, 2, 9); }
    TRY { int x = 1, y = 2, *p = &x, **q = &p; *q = &y; *p = 9; EQUALS(x, 1); EQUALS(y, 9); }
    TRY { int x = 1, y = 9, *all[2] = {&x, &y}; SPANS(*all[INT(0, 1)], 1, 9); }
    TRY { int a[9], *p = a + INT(2, 5); SPANS(p + 2 - a, 4, 7); SPANS(a - (p - 1), -4, -1); SPANS((char *)p - (char *)a, 8, 20); }
    TRY { int a[2] = {1, 2}; *(int *)((uintptr_t)a + sizeof(int)) = 9; EQUALS(a[1], 9); }
    // case structs: TOR-254
    TRY { struct sample a = {1, INT(2, 90)}, b; b = a; a.high = 0; SPANS(b.high, 2, 90); }
    TRY { struct sample a = {1, 2}; EQUALS(swapped(a).low, 2); EQUALS(a.low, 1); }
    TRY { struct sample all[2] = {{1, 2}, {3, 4}}; all[INT(0, 1)] = samples[1]; SPANS(all[0].high, 2, 90); }
    TRY { struct sample a = samples[INT(0, 2)]; SPANS(a.high, 20, 90); }
    // case unions and bytes: TOR-255
    TRY { union { unsigned word; unsigned char bytes[4]; } u = {0}; u.bytes[INT(0, 3)] = 255; TAKES(u.word, 0xff000000); TAKES(u.word, 0xff); }
    TRY { union { unsigned word; unsigned char bytes[4]; } u = {UINT(0, 0x1ff)}; TAKES(u.bytes[INT(0, 3)], 255); }
    TRY { union { int sign; unsigned plain; } u = {INT(-1, 50)}; SPANS(u.plain, 0, UINT_MAX); }
    TRY { union { float real; unsigned bits; } u = {1.0f}; EQUALS(u.bits, 0x3f800000); u.bits = 0xc0000000; EQUALS(u.real, -2); }
    TRY { int x = 0; memset(&x, 255, sizeof x); EQUALS(x, -1); }
    // case bit-fields: TOR-256
    TRY { struct flags f = {0}; f.small = UINT(5, 8); SPANS(f.small, 0, 7); EQUALS(f.sign, 0); }
    TRY { struct flags f = {7, 0, 511}; f.sign = INT(5, 8); SPANS(f.sign, -8, 7); EQUALS(f.small, 7); EQUALS(f.rest, 511); }
    TRY { struct flags f = {7}; f.small++; EQUALS(f.small - 1, -1); }
    // case enumerations and constants: TOR-257
    EQUALS(FAILED, 6);
    TRY { enum mode mode = (enum mode)INT(0, 100); SPANS(mode, 0, 100); }
    EQUALS(0x10 + 010 + '\n' + "a\x7f"[1], 161);
    EQUALS(sizeof 2147483648, 8);
    EQUALS(_Generic(1.0f + 1, float: 1, default: 2), 1);
    // case preprocessing: TOR-258
    EQUALS(JOINED(1, 2), 12);
    EQUALS(COUNTED(4, 5, 6), 3);
    EQUALS(CHOSEN, 2);
    return 0;
}
