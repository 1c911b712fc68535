// executed
#include <math.h>
#include "case.h"

int __signbit(double);

/* The library may err by a few units in the last place, so an end of a range is probed from just inside it. */
static volatile long long sink;

int main(void) {
    // case functions that rise or fall: TOR-331
    TAKES(acos(REAL(-0.5, 0.5)) > 2.094, 1); TAKES(acos(REAL(-0.5, 0.5)) < 1.048, 1);
    TAKES(asin(REAL(-0.5, 1)) > 1.570, 1); TAKES(asin(REAL(-0.5, 1)) < -0.523, 1);
    TAKES(atan(REAL(-1, 2)) > 1.107, 1); TAKES(atan(REAL(-1, 2)) < -0.785, 1);
    TAKES(acosh(REAL(2, 3)) > 1.762, 1); TAKES(acosh(REAL(2, 3)) < 1.317, 1);
    TAKES(asinh(REAL(-1, 2)) > 1.443, 1); TAKES(asinh(REAL(-1, 2)) < -0.881, 1);
    TAKES(atanh(REAL(-0.5, 0.9)) > 1.472, 1); TAKES(atanh(REAL(-0.5, 0.9)) < -0.549, 1);
    TAKES(sinh(REAL(-1, 2)) > 3.626, 1); TAKES(sinh(REAL(-1, 2)) < -1.175, 1);
    TAKES(tanh(REAL(-1, 2)) > 0.964, 1); TAKES(tanh(REAL(-1, 2)) < -0.761, 1);
    TAKES(exp(REAL(-1, 2)) > 7.389, 1); TAKES(exp(REAL(-1, 2)) < 0.368, 1);
    TAKES(exp2(REAL(-1, 2)), 4); TAKES(exp2(REAL(-1, 2)), 0.5);
    TAKES(expm1(REAL(-1, 2)) > 6.389, 1); TAKES(expm1(REAL(-1, 2)) < -0.632, 1);
    TAKES(log(REAL(0.5, 9)) > 2.197, 1); TAKES(log(REAL(0.5, 9)) < -0.693, 1);
    TAKES(log10(REAL(1, 100)), 2); TAKES(log10(REAL(1, 100)), 0);
    TAKES(log1p(REAL(0, 8)) > 2.197, 1); TAKES(log1p(REAL(0, 8)), 0);
    TAKES(log2(REAL(0.5, 8)), 3); TAKES(log2(REAL(0.5, 8)), -1);
    TAKES(cbrt(REAL(-8, 1)), -2); TAKES(cbrt(REAL(-8, 1)), 1);
    TAKES(erf(REAL(-1, 2)) > 0.995, 1); TAKES(erf(REAL(-1, 2)) < -0.842, 1);
    TAKES(erfc(REAL(-1, 2)) > 1.842, 1); TAKES(erfc(REAL(-1, 2)) < 0.005, 1);
    SPANS(sqrt(REAL(4, 9)), 2, 3);
    SPANS(sqrtf(SINGLE(4, 9)), 2, 3);
    HOLDS(exp(REAL(-1, 2)) < 7.39); HOLDS(log(REAL(0.5, 9)) > -0.694);
    // case functions that turn: TOR-332
    TAKES(sin(REAL(1, 2)) > 0.9999, 1); TAKES(sin(REAL(4, 5)) < -0.9999, 1); TAKES(sin(REAL(0.5, 2)) < 0.48, 1);
    TAKES(cos(REAL(-1, 1)), 1); TAKES(cos(REAL(3, 4)) < -0.9999, 1); TAKES(cos(REAL(-1, 2)) < -0.416, 1);
    TAKES(tan(REAL(1, 2)) > 50, 1); TAKES(tan(REAL(1, 2)) < -50, 1); TAKES(tan(REAL(-1, 1)) > 1.557, 1);
    TAKES(cosh(REAL(-2, 1)), 1); TAKES(cosh(REAL(-2, 1)) > 3.762, 1);
    SPANS(fabs(REAL(-3, 2)), 0, 3);
    HOLDS(sin(REAL(-99, 99)) <= 1); HOLDS(cosf(SINGLE(-99, 99)) >= -1);
    // case arguments outside the domain: TOR-333
    TAKES(IS_NUMBER(sqrt(REAL(-0x1p-1074, 1))), 0);
    TAKES(IS_NUMBER(log(REAL(-1, 1))), 0);
    TAKES(log(REAL(0, 1)), -INFINITY);
    TAKES(IS_NUMBER(acos(REAL(0, 0x1.0000000000001p0))), 0);
    TAKES(IS_NUMBER(sin(REAL(0, INFINITY))), 0);
    TAKES(IS_NUMBER(fmod(1, REAL(0, 1))), 0);
    TAKES(IS_NUMBER(pow(REAL(-1, 1), 0.5)), 0);
    TAKES(exp(REAL(0, 710)), INFINITY);
    HOLDS(IS_NUMBER(sqrt(REAL(0, 1))));
    // case rounding to whole numbers: TOR-334
    SPANS(ceil(REAL(-1.9, 2.1)), -1, 3);
    SPANS(floor(REAL(-1.1, 2.9)), -2, 2);
    SPANS(trunc(REAL(-1.9, 2.9)), -1, 2);
    SPANS(round(REAL(-1.5, 2.5)), -2, 3);
    SPANS(rint(REAL(0.5, 3.5)), 0, 4);
    SPANS(nearbyint(REAL(0.5, 3.5)), 0, 4);
    SPANS(lround(REAL(-1.5, 2.5)), -2, 3);
    SPANS(llrint(REAL(0.5, 3.5)), 0, 4);
    TRY sink = lrint(REAL(0, PICK(2147483647.4, 2147483647.5))); // fails: conversion
    TRY sink = llround(REAL(0, PICK(0x1p62, 0x1p63))); // fails: conversion
    // case functions of several arguments: TOR-335
    TAKES(atan2(REAL(-1, 1), REAL(-1, 1)) > 3.14, 1); TAKES(atan2(REAL(-1, 1), REAL(-1, 1)) < -3.14, 1);
    TAKES(hypot(REAL(-3, 1), REAL(0, 4)), 5); TAKES(hypot(REAL(-3, 1), REAL(0, 4)), 0);
    TAKES(pow(REAL(0.5, 3), REAL(-1, 2)), 9); TAKES(pow(REAL(0.5, 3), REAL(-1, 2)), 0.25); TAKES(pow(REAL(-2, 1), 3), -8);
    TAKES(fmod(REAL(-7, 7), 4), -3); TAKES(fmod(REAL(-7, 7), 4) > 3.9, 1);
    TAKES(remainder(REAL(0, 6), 4), -2); TAKES(remainder(REAL(0, 2), 4), 2);
    SPANS(copysign(REAL(1, 3), REAL(-1, 1)), -3, 3);
    SPANS(fdim(REAL(1, 5), REAL(2, 3)), 0, 3);
    SPANS(fmax(REAL(1, 5), REAL(2, 3)), 2, 5);
    SPANS(fmin(REAL(1, 5), REAL(2, 3)), 1, 3);
    TAKES(fmax(EITHER(5.0, NAN), 1), 1);
    TAKES(nextafter(1, REAL(0, 2)), 0x1.0000000000001p0); TAKES(nextafter(1, REAL(0, 2)), 0x1.fffffffffffffp-1);
    TAKES(fma(REAL(1, 2), REAL(-3, 4), 1), 9); TAKES(fma(REAL(1, 2), REAL(-3, 4), 1), -5);
    // case the parts of a number: TOR-336
    TAKES(ldexp(REAL(1, 3), INT(-1, 4)), 48); TAKES(scalbn(REAL(1, 3), INT(-1, 4)), 0.5); TAKES(scalbln(-1, INT(0, 4)), -16);
    TAKES(logb(REAL(1, 8)), 3); TAKES(ilogb(REAL(1, 8)), 3); TAKES(lgamma(REAL(1, 2)), 0); TAKES(tgamma(REAL(1, 4)) > 5.9, 1);
    SPANS(!__builtin_signbit(REAL(-1, 1)), 0, 1);
    TAKES(!__signbit(-REAL(0, 1)), 0);
    TAKES(IS_NUMBER(nan("")), 0);
    TRY { int power; double rest = frexp(REAL(1, 8), &power); TAKES(power, 4); TAKES(power, 1); TAKES(rest, 0.5); }
    TRY { double whole, rest = modf(REAL(-2.5, 3.25), &whole); TAKES(whole, -2); TAKES(whole, 3); TAKES(rest, -0.5); }
    TRY { int all[2]; remquo(7, 2, all + PICK(1, 2)); } // fails: bounds
    return 0;
}
