/* Each operator at the last value for which it is defined, and at the next. */
#include <assert.h>
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include "pick.h"

volatile long long sink;

int main(void) {
    struct { long long wide : 40; } field = {PICK(17, (1ll << 39) - 2, (1ll << 39) - 1)}, one = {1};
    sink = INT_MAX + PICK(1, 0, 1); // stops 1: overflow
    sink = INT_MIN - PICK(2, 0, 1); // stops 2: overflow
    sink = 46340 * PICK(3, 46341, 46342); // stops 3: overflow
    sink = -PICK(4, INT_MIN + 1, INT_MIN); // stops 4: overflow
    sink = LLONG_MAX / 2 * PICK(5, 2, 3); // stops 5: overflow
    sink = 7u / PICK(6, 1u, 0u); // stops 6: division
    sink = 7 % PICK(7, -1, 0); // stops 7: division
    sink = INT_MIN / PICK(8, -2, -1); // stops 8: overflow
    sink = 1u << PICK(9, 31, 32); // stops 9: shift
    sink = 1 << PICK(10, 30, 31); // stops 10: shift
    sink = PICK(11, 0, -1) << 1; // stops 11: shift
    sink = -8 >> PICK(12, 0, -1); // stops 12: shift
    sink = (int)PICK(13, 2147483647.9, 2147483648.0); // stops 13: conversion
    sink = (int)PICK(14, -2147483648.0f, -2147483904.0f); // stops 14: conversion
    sink = (unsigned char)PICK(15, -0.9f, -1.0f); // stops 15: conversion
    sink = (long long)PICK(16, -0x1p63, (double)NAN); // stops 16: conversion
    sink = field.wide + one.wide; // stops 17: overflow
    sink = abs(PICK(18, INT_MIN + 1, INT_MIN)); // stops 18: overflow
    sink = div(1, PICK(19, 1, 0)).quot; // stops 19: division
    sink = isdigit(PICK(20, -1, -2)); // stops 20: bounds
    sink = lround(PICK(21, 2147483647.4, 2147483647.5)); // stops 21: conversion
    sink = __builtin_clz(PICK(22, 1u, 0u)); // stops 22: call
    assert(PICK(23, 1, 0)); // stops 23: assertion
    sink = UINT_MAX + PICK(24, 1u, 2u);
    return 0;
}
