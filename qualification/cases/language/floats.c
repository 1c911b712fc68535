// executed
#include <float.h>
#include <math.h>
#include "case.h"

int main(void) {
    // case the four operations: TOR-221
    SPANS(REAL(-1, 2) + REAL(-0.5, 8), -1.5, 10);
    SPANS(REAL(-1, 2) - REAL(-0.5, 8), -9, 2.5);
    SPANS(-REAL(-1, 2), -2, 1);
    SPANS(REAL(2, 3) * REAL(4, 5), 8, 15);
    SPANS(REAL(-3, -2) * REAL(-5, -4), 8, 15);
    SPANS(REAL(-3, 2) * REAL(-5, 4), -12, 15);
    SPANS(REAL(-2, 3) * REAL(-5, 4), -15, 12);
    SPANS(REAL(2, 3) / REAL(4, 8), 0.25, 0.75);
    SPANS(REAL(-3, 2) / REAL(-8, -4), -0.5, 0.75);
    // case rounding in the type of the operation: TOR-221
    SPANS(SINGLE(0, 16777216) + 1.0f, 1, 16777216);
    SPANS(SINGLE(0, 16777218) + 1.0f, 1, 16777220);
    SPANS(REAL(0, 0.1) + REAL(0, 0.2), 0, 0.30000000000000004);
    SPANS(SINGLE(1, 2) / 3.0f, 0x1.555556p-2f, 0x1.555556p-1f);
    TAKES(SINGLE(FLT_MIN, 1) * FLT_MIN, 0);
    // case infinities and NaN: TOR-222
    TAKES(REAL(1, DBL_MAX) * 2, INFINITY);
    TAKES(SINGLE(-FLT_MAX, 0) - FLT_MAX, -INFINITY);
    TAKES(1 / REAL(0, 1), INFINITY);
    TAKES(1 / REAL(-1, 1), -1);
    TAKES(1 / -REAL(0, 1), -INFINITY);
    TAKES(IS_NUMBER(REAL(0, 1) / REAL(0, 1)), 0);
    TAKES(IS_NUMBER(REAL(0, INFINITY) - REAL(0, INFINITY)), 0);
    TAKES(IS_NUMBER(REAL(0, INFINITY) + REAL(-INFINITY, 0)), 0);
    TAKES(IS_NUMBER(REAL(1, INFINITY) * REAL(0, 1)), 0);
    TAKES(IS_NUMBER(REAL(1, INFINITY) / REAL(1, INFINITY)), 0);
    TAKES(IS_NUMBER(EITHER(1.0, NAN) + 1), 0);
    TAKES(IS_NUMBER((float)EITHER(1.0, NAN)), 0);
    TAKES(IS_NUMBER(REAL(-1, 1) * REAL(1, INFINITY)), 0);
    SPANS(!isnan(EITHER(1.0, NAN)), 0, 1);
    HOLDS(IS_NUMBER(REAL(-1, 1) / REAL(1, 2)));
    // case conversions: TOR-224
    SPANS((int)REAL(-2.9, 3.9), -2, 3);
    SPANS((int)REAL(-3, 4), -3, 4);
    SPANS((int)REAL(1.5, 2.5), 1, 2);
    SPANS((int)REAL(-2.5, -1.5), -2, -1);
    SPANS((double)INT(-30, 70), -30, 70);
    SPANS((float)INT(0, 16777219), 0, 16777220);
    SPANS((float)INT(16777217, 16777300), 16777216, 16777300);
    SPANS((double)UWIDE(0, ULLONG_MAX), 0, 0x1p64);
    SPANS((float)REAL(0.1, 0.7), 0.1f, 0.7f);
    TAKES((float)REAL(0, 1e39), INFINITY);
    SPANS((_Bool)REAL(0, 0.5), 0, 1);
    return 0;
}
