// executed
// options: --allow recursion
#include "case.h"

static int level, cells[2];

static int twice(int x) { return 2 * x; }
static int negated(int x) { return -x; }
static int current(void) { return level; }
static void set(int value) { level = value; }
static void set_perhaps(int value) { if (input()) level = value; }
static void set_either(int value) { cells[INT(0, 1)] = value; }
static int through(const int *p) { return *p; }
static int aliased(int *a, int *b) { *a = 1; *b = 2; return *a; }
static int fetch(int *out) { if (input()) return -1; *out = INT(0, 9); return 0; }
static int down(int n) { return n > 0 ? down(n - 1) : level; }
static void climb(int n) { if (n > 0) climb(n - 1); else level = 7; }
static void note(int *x) { level = *x; }

int main(void) {
    // case branches meet: TOR-231
    TRY { int x; if (input()) x = INT(-9, 0); else x = INT(50, 99); SPANS(x, -9, 99); TAKES(x, 0); TAKES(x, 50); }
    TRY { int x = 1; if (input() && (x = 2)) x += 2; SPANS(x, 1, 4); }
    TRY { int x = 1; if (input() || (x = 2, 0)) x += 2; SPANS(x, 2, 3); }
    TRY { double x = EITHER(REAL(-2, -1), REAL(1, 2)); SPANS(x, -2, 2); }
    TRY { int x = 0; for (int i = 0; i < 12; i++) if (input() & 1) x = i * i * 7; SPANS(x, 0, 847); TAKES(x, 567); TAKES(x, 7); }
    // case counted loops: TOR-232
    TRY { int i; for (i = 0; i < 3; i++) { SPANS(i, 0, 2); } EQUALS(i, 3); }
    TRY { int i; for (i = 0; i < 500; i++) { SPANS(i, 0, 499); } EQUALS(i, 500); }
    TRY { int i; for (i = 500; i >= 0; i -= 7) { SPANS(i, 3, 500); } EQUALS(i, -4); }
    TRY { int i = 0; do i += 2; while (i < 301); EQUALS(i, 302); }
    TRY { int i, n = INT(0, 300); for (i = 0; i < n; i++) continue; SPANS(i, 0, 300); }
    TRY { int i; for (i = 0; i < 300; i++) if (i == INT(299, 300)) break; SPANS(i, 299, 300); }
    TRY { unsigned char i = 250; while (i != 3) { i++; TAKES(i, 0); } }
    // case what appears only after many turns: TOR-232
    TRY { int x = 0; for (int i = 0; i < 1000; i++) if (i == 998) x = 5; TAKES(x, 5); }
    TRY { unsigned up = 0; for (int i = 0; i < 1000; i++) up += 3; TAKES(up, 3000); }
    TRY { unsigned down = 5000; for (int i = 0; i < 1000; i++) down -= 3; TAKES(down, 2000); }
    TRY { int a = 0, b = 0, c = 0, d = 0; for (int i = 0; i < 400; i++) { a = b; b = c; c = d; d = i; } TAKES(a, 396); }
    TRY { double x = 0; for (int i = 0; i < 1000; i++) x += 0.5; TAKES(x, 500); }
    TRY { double x = 0; for (int i = 0; i < 1000; i++) x -= 0.5; TAKES(x, -500); }
    TRY { int x = 1, y = 2, *p = &x; for (int i = 0; i < 300; i++) if (i == 299) p = &y; TAKES(*p, 2); }
    TRY { unsigned n = 0; for (int i = 0; i < 40; i++) for (int j = 0; j < i; j++) n++; TAKES(n, 780); }
    // case goto: TOR-233
    TRY { int i = 0; again: if (++i < 200) goto again; EQUALS(i, 200); }
    TRY { int i = -5; if (input()) goto inside; for (i = 0; i < 9; i++) { inside: SPANS(i, -5, 8); } }
    TRY { int x = 1; goto *EITHER(&&first, &&second); first: x = 2; second: SPANS(x, 1, 2); }
    // case arguments and results: TOR-241
    SPANS(twice(INT(-9, 70)), -18, 140);
    EQUALS(twice(1) + twice(2), 6);
    SPANS(EITHER(twice, negated)(INT(1, 70)), -70, 140);
    TRY { int x = 50; if (fetch(&x) == 0) { SPANS(x, 0, 9); } else { EQUALS(x, 50); } }
    TRY { int x, y; EQUALS(aliased(&x, &y), 1); EQUALS(aliased(&x, &x), 2); }
    // case equal calls in different states: TOR-242
    TRY { set(1); current(); set(2); EQUALS(current(), 2); }
    TRY { int x = 1; through(&x); x = 2; EQUALS(through(&x), 2); }
    TRY { set(3); level = 0; set(3); EQUALS(level, 3); }
    TRY { level = 1; set_perhaps(5); level = 9; set_perhaps(5); SPANS(level, 5, 9); }
    TRY { cells[0] = 1; set_either(5); cells[0] = 9; set_either(5); SPANS(cells[0], 5, 9); }
    TRY { int last = 0; for (int i = 0; i < 300; i++) { set(i); last = current(); } TAKES(last, 299); }
    // case recursion: TOR-243
    TRY { level = 4; EQUALS(down(INT(0, 100)), 4); }
    TRY { level = 4; climb(100); TAKES(level, 7); }
    // case side effects and cleanups: TOR-245
    TRY { int x = INT(0, 50), y = x++; SPANS(y, 0, 50); SPANS(x, 1, 51); }
    TRY { int x = INT(1, 50), y = --x; SPANS(y, 0, 49); }
    TRY { int a[2] = {1, 1}, i = 0; a[i++] += 4; EQUALS(a[0], 5); EQUALS(i, 1); }
    TRY { int x = 1; (void)sizeof(x++); EQUALS(({ int y = x; y + 1; }), 2); }
    TRY { level = 0; { __attribute__((cleanup(note))) int x = 6; } EQUALS(level, 6); }
    return 0;
}
