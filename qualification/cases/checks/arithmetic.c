#include <math.h>
#include "case.h"

static volatile long long sink;

int main(void) {
    // case a divisor of zero: TOR-110
    TRY sink = 7 / INT(PICK(1, 0), 100); // fails: division
    TRY sink = 7 / INT(-100, PICK(-1, 0)); // fails: division
    TRY sink = 7 % (2 * INT(-50, 50) + PICK(1, 2)); // fails: division
    TRY sink = 7u % UINT(PICK(1, 0), UINT_MAX); // fails: division
    TRY sink = 7 / WIDE(PICK(1, 0), LLONG_MAX); // fails: division
    TRY sink = 7 / (unsigned char)INT(1, PICK(255, 256)); // fails: division
    TRY sink = 7 / PICK(1, 0); // error: division
    // case signed overflow at both ends: TOR-111
    TRY sink = INT(0, INT_MAX - 100) + INT(0, PICK(100, 101)); // fails: overflow
    TRY sink = INT(INT_MIN + 100, 0) + INT(PICK(-100, -101), 0); // fails: overflow
    TRY sink = INT(0, INT_MAX - 100) - INT(PICK(-100, -101), 0); // fails: overflow
    TRY sink = INT(INT_MIN + 100, 0) - INT(0, PICK(100, 101)); // fails: overflow
    TRY sink = INT(0, 65536) * INT(0, PICK(32767, 32768)); // fails: overflow
    TRY sink = INT(-65536, 0) * INT(PICK(-32767, -32768), 0); // fails: overflow
    TRY sink = INT(0, 3) * INT(PICK(-715827882, -715827883), 0); // fails: overflow
    TRY sink = -INT(PICK(INT_MIN + 1, INT_MIN), 0); // fails: overflow
    TRY sink = INT(INT_MIN, 0) / INT(-9, PICK(-2, -1)); // fails: overflow
    TRY sink = INT(PICK(INT_MIN + 1, INT_MIN), 0) % INT(-9, -1); // fails: overflow
    TRY { int x = INT(0, PICK(INT_MAX - 1, INT_MAX)); x++; } // fails: overflow
    TRY { int x = INT(PICK(INT_MIN + 1, INT_MIN), 0); --x; } // fails: overflow
    TRY sink = WIDE(0, LLONG_MAX - 1) + INT(0, PICK(1, 2)); // fails: overflow
    TRY sink = WIDE(0, 1ll << 32) * WIDE(0, PICK(INT_MAX, 1ll << 31)); // fails: overflow
    TRY { unsigned short x = (unsigned short)INT(0, PICK(46340, 46341)); sink = x * x; } // fails: overflow
    // case shifts: TOR-112
    TRY sink = 1u << INT(0, PICK(31, 32)); // fails: shift
    TRY sink = 1u << INT(PICK(0, -1), 31); // fails: shift
    TRY sink = 1 >> INT(0, PICK(31, 32)); // fails: shift
    TRY sink = 1 >> INT(PICK(0, -1), 31); // fails: shift
    TRY sink = (long long)(1ull << INT(0, PICK(63, 64))); // fails: shift
    TRY sink = 1 << INT(0, PICK(30, 31)); // fails: shift
    TRY sink = INT(0, PICK(127, 128)) << 24; // fails: shift
    TRY sink = INT(PICK(0, -1), 9) << 1; // fails: shift
    // case floats that do not fit: TOR-113
    TRY sink = (int)REAL(0, PICK(2147483647.9, 2147483648.0)); // fails: conversion
    TRY sink = (int)REAL(PICK(-2147483648.9, -2147483649.0), 0); // fails: conversion
    TRY sink = (unsigned)REAL(PICK(-0.99, -1.0), 0); // fails: conversion
    TRY sink = (unsigned char)SINGLE(0, PICK(255.99f, 256.0f)); // fails: conversion
    TRY sink = (int)(float)INT(0, PICK(2147483583, 2147483584)); // fails: conversion
    TRY sink = (long long)REAL(0, PICK(0x1.fffffffffffffp62, 0x1p63)); // fails: conversion
    TRY sink = (int)EITHER(0.0, PICK(1.0, NAN)); // fails: conversion
    // case assertions: TOR-117
    TRY assert(INT(0, PICK(9, 10)) < 10); // fails: assertion
    TRY assert(INT(0, 9) PICK(>=, <) 0); // error: assertion
    TRY if (INT(0, PICK(9, 10)) + 1 > 10) __builtin_unreachable(); // fails: assertion
    return 0;
}
