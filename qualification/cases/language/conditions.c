// executed
#include <math.h>
#include "case.h"

int main(void) {
    // case the value of a comparison: TOR-211
    SPANS(INT(0, 50) < INT(50, 99), 0, 1);
    SPANS(INT(50, 99) <= INT(0, 50), 0, 1);
    SPANS(INT(50, 99) > INT(0, 50), 0, 1);
    SPANS(INT(0, 50) >= INT(50, 99), 0, 1);
    SPANS(INT(0, 50) == INT(50, 99), 0, 1);
    SPANS(INT(0, 50) != INT(50, 99), 0, 1);
    EQUALS(INT(0, 49) < INT(50, 99), 1);
    EQUALS(INT(50, 99) < INT(0, 50), 0);
    SPANS(!INT(0, 50), 0, 1);
    SPANS(INT(0, 50) && INT(1, 50), 0, 1);
    SPANS(INT(0, 0) || INT(0, 50), 0, 1);
    // case both sides of a test against a constant: TOR-212
    TRY { int x = INT(0, 99); if (x < 50) { SPANS(x, 0, 49); } else { SPANS(x, 50, 99); } }
    TRY { int x = INT(0, 99); if (x <= 50) { SPANS(x, 0, 50); } else { SPANS(x, 51, 99); } }
    TRY { int x = INT(0, 99); if (x > 50) { SPANS(x, 51, 99); } else { SPANS(x, 0, 50); } }
    TRY { int x = INT(0, 99); if (x >= 50) { SPANS(x, 50, 99); } else { SPANS(x, 0, 49); } }
    TRY { int x = INT(0, 99); if (x == 99) { EQUALS(x, 99); } else { SPANS(x, 0, 98); } }
    TRY { int x = INT(0, 99); if (x) { SPANS(x, 1, 99); } else { EQUALS(x, 0); } }
    TRY { int x = INT(0, 99); if (x != 50) { TAKES(x, 49); TAKES(x, 51); } }
    TRY { int x = INT(0, 99); if (50 < x) { SPANS(x, 51, 99); } else { SPANS(x, 0, 50); } }
    TRY { int x = INT(0, 99); if (50 >= x) { SPANS(x, 0, 50); } else { SPANS(x, 51, 99); } }
    TRY { int x = INT(0, 99); if (x < 20 || !(x < 70)) { TAKES(x, 19); TAKES(x, 70); } else { SPANS(x, 20, 69); } }
    // case both operands of a test: TOR-212
    TRY { int x = INT(10, 99), y = INT(0, 50); if (x < y) { SPANS(x, 10, 49); SPANS(y, 11, 50); } }
    TRY { int x = INT(10, 99), y = INT(0, 50); if (x <= y) { SPANS(x, 10, 50); SPANS(y, 10, 50); } }
    TRY { int x = INT(0, 50), y = INT(10, 99); if (x > y) { SPANS(x, 11, 50); SPANS(y, 10, 49); } }
    TRY { int x = INT(0, 50), y = INT(10, 99); if (x >= y) { SPANS(x, 10, 50); SPANS(y, 10, 50); } }
    TRY { int x = INT(0, 50), y = INT(10, 99); if (x == y) { SPANS(x, 10, 50); SPANS(y, 10, 50); } }
    TRY { int x = INT(0, 50), y = INT(0, 50); if (x != y) { SPANS(x, 0, 50); SPANS(y, 0, 50); } }
    // case tests through operators and conversions: TOR-213
    TRY { int x = INT(0, 99); if (x + 7 < 50) { SPANS(x, 0, 42); } else { SPANS(x, 43, 99); } }
    TRY { int x = INT(0, 99); if (70 - x < 50) { SPANS(x, 21, 99); } else { SPANS(x, 0, 20); } }
    TRY { int x = INT(0, 99); if (-x < -50) { SPANS(x, 51, 99); } else { SPANS(x, 0, 50); } }
    TRY { int x = INT(-99, 99); if (x * 3 < 50) { TAKES(x, 16); } else { TAKES(x, 17); } }
    TRY { int x = INT(-99, 99); if (x * -3 < 50) { TAKES(x, -16); } else { TAKES(x, -17); } }
    TRY { int x = INT(-99, 99); if (x / 10 == 0) { TAKES(x, -9); TAKES(x, 9); } else { TAKES(x, 10); TAKES(x, -10); } }
    TRY { int x = INT(-99, 99); if (x >> 3 == -1) { TAKES(x, -8); TAKES(x, -1); } }
    TRY { int x = INT(0, 99); if (x << 2 <= 41) { TAKES(x, 10); } else { TAKES(x, 11); } }
    TRY { int x = INT(-99, 99); if (x % 4 == 0) { TAKES(x, -96); TAKES(x, 4); } else { TAKES(x, -99); TAKES(x, 1); } }
    TRY { int x = INT(0, 99); if (x & 8) { TAKES(x, 8); TAKES(x, 95); } else { TAKES(x, 7); TAKES(x, 99); } }
    TRY { int x = INT(-99, 99); if ((unsigned)x < 50) { SPANS(x, 0, 49); } else { TAKES(x, -1); TAKES(x, 50); } }
    TRY { int x = INT(0, 300); if ((unsigned char)x < 50) { TAKES(x, 256); TAKES(x, 49); } }
    TRY { unsigned x = UINT(0, 99); if (x - 10 < 20) { SPANS(x, 10, 29); } else { TAKES(x, 9); TAKES(x, 30); } }
    TRY { unsigned x = UINT(0, UINT_MAX); if (x + 1 < 20) { TAKES(x, UINT_MAX); } }
    // case a test says nothing of a copy or a cell that has changed: TOR-213
    TRY { int x = INT(0, 99), y = x; x = INT(0, 99); if (x < 10) { SPANS(y, 0, 99); } }
    TRY { int x = INT(0, 99), small = x < 10; x = INT(0, 99); if (small) { SPANS(x, 0, 99); } }
    TRY { int a[2] = {INT(0, 99), INT(0, 99)}; if (a[INT(0, 1)] < 10) { SPANS(a[0], 0, 99); } }
    TRY { int a[2] = {INT(0, 99), INT(0, 99)}, i = INT(0, 1); if (a[i] < 10) { i = 1 - i; SPANS(a[i], 0, 99); } }
    TRY { int x = INT(0, 99), y = INT(0, 99), *p = EITHER(&x, &y); if (*p < 10) { SPANS(x, 0, 99); } }
    // case switch: TOR-231
    TRY {
        int x = INT(0, 20), y = 0;
        switch (x) {
        case 0: y = 5;
        case 1: SPANS(x, 0, 1); SPANS(y, 0, 5); break;
        case 17 ... 20: SPANS(x, 17, 20); break;
        default: SPANS(x, 2, 16);
        }
    }
    // case tests of floats: TOR-223
    TRY { double x = REAL(0, 2); if (x <= 1) { SPANS(x, 0, 1); } else { SPANS(x, 0x1.0000000000001p0, 2); } }
    TRY { double x = REAL(0, 2); if (x < 1) { SPANS(x, 0, 0x1.fffffffffffffp-1); } else { SPANS(x, 1, 2); } }
    TRY { float x = SINGLE(0, 2); if (x > 1) { SPANS(x, 0x1.000002p0f, 2); } else { SPANS(x, 0, 1); } }
    TRY { float x = SINGLE(0, 2); if (x >= 1) { SPANS(x, 1, 2); } else { SPANS(x, 0, 0x1.fffffep-1f); } }
    TRY { double x = REAL(0, 2); if (x != 0) { TAKES(x, 0x1p-1074); } else { EQUALS(x, 0); } }
    TRY { double x = REAL(-2, 2); if (fabs(x) <= 1) { TAKES(x, -1); TAKES(x, 1); } else { TAKES(x, -2); } }
    TRY { double x = EITHER(REAL(0, 2), NAN); if (!(x < 0) && !(x >= 0)) { EQUALS(x != x, 1); } }
    TRY { double x = EITHER(1.0, NAN); SPANS(x == x, 0, 1); SPANS(x < 2, 0, 1); SPANS(x != 1, 0, 1); }
    // case tests of pointers: TOR-214
    TRY { int a[9], *p = a + INT(0, 9); if (p < a + 5) { SPANS(p - a, 0, 4); } else { SPANS(p - a, 5, 9); } }
    TRY { int a[9], *p = a + INT(0, 9); if (p != a + 9) { SPANS(p - a, 0, 8); } else { EQUALS(p - a, 9); } }
    TRY { int x = 1, y = 2, *p = EITHER(&x, &y); if (p == &x) { EQUALS(*p, 1); } else { EQUALS(*p, 2); } }
    TRY { int x, *p = EITHER(&x, NULL); SPANS(!p, 0, 1); }
    return 0;
}
