//! `<math.h>`, `<ctype.h>`, integer arithmetic and the built-in functions.

use crate::snippet::check;

#[test]
fn mathematical_functions_have_ranges() {
    check(
        r#"
#include <math.h>
double real(void);
int main(void) {
    double x = real(), whole;
    int n, exponent;
    n = 100 * sin(x); // unproved: conversion
    n = fmin(fmax(x, 0), 9); // unproved: conversion
    if (!(fabs(x) <= 1000)) return 0;
    n = 100 * sin(x), assert(n >= -100 && n <= 100); // proved
    n = cosf(x) + atan2(x, x) + tanh(x) + fmod(x, 360) + hypot(x, x) + pow(x, 2); // proved
    n = sqrt(x); // unproved: conversion
    n = sqrt(fabs(x)), assert(n <= 31); // proved
    n = log(fabs(x)); // unproved: conversion
    n = log10(fabs(x) + 1), assert(n >= 0 && n <= 3); // proved
    n = exp(x); // unproved: conversion
    n = acos(x / 999); // unproved: conversion
    n = acosl(x / 1000); // proved
    n = pow(x, 0.5); // unproved: conversion
    n = floor(x) + lround(x) + ldexp(x, 4) + frexp(x, &exponent) + modf(x, &whole) + whole; // proved
    n = lrint(x * 1e7); // unproved: conversion
    if (!signbit(x)) assert(x >= 0); // proved
    modf(x, NULL); // error: null
}"#,
    );
}

#[test]
fn character_classes_tell_about_their_argument() {
    check(
        r#"
#include <ctype.h>
void fill(char *);
int main(void) {
    char digits[10], letters[26], text[8];
    unsigned char c = input();
    if (isdigit(c)) digits[c - '0'] = 1; // proved
    if (isxdigit(c)) digits[c - '0'] = 1; // unproved: bounds
    c = input();
    if (isalpha(c)) letters[toupper(c) - 'A'] = 1; // proved
    if (!isspace(c)) assert(c != ' '); // proved
    isprint((signed char)input()); // unproved: bounds
    fill(text);
    text[7] = 0;
    if (isdigit(text[2])) digits[text[2] - '0'] = 1; // proved
    const char *p = text;
    while (isspace(*p)) p++; // proved
}"#,
    );
}

#[test]
fn another_locale_may_have_more_letters() {
    check(
        r#"
#include <ctype.h>
#include <locale.h>
int main(void) {
    unsigned char c = input();
    setlocale(LC_ALL, "");
    if (isdigit(c)) assert(c < 128); // proved
    if (isalpha(c)) assert(c < 128); // unproved: assertion
}"#,
    );
}

#[test]
fn integer_arithmetic() {
    check(
        r#"
int main(void) {
    char table[8];
    int n = input();
    abs(n); // unproved: overflow
    table[abs(n % 8)] = 1; // proved
    table[rand() % 8] = 1; // proved
    n = rand() + 1; // unproved: overflow
    div_t parts = div(input() & 63, 8); // proved
    table[parts.quot] = table[parts.rem] = 1;
    div(1, input() & 1); // unproved: division
    ldiv(input(), -1); // unproved: overflow
}"#,
    );
}

#[test]
fn bits_are_counted() {
    check(
        r#"
int main(void) {
    char table[32];
    unsigned n = input();
    __builtin_clz(n); // unproved: call
    if (n) table[__builtin_clz(n)] = table[__builtin_ctz(n)] = 1; // proved
    if (n) table[__builtin_clzll(n) - 32] = 1; // proved
    if (ffs(n)) table[ffs(n) - 1] = 1; // proved
    table[__builtin_popcount(n >> 1) + __builtin_parity(0)] = 1; // proved
    table[__builtin_popcount(n)] = 1; // unproved: bounds
}"#,
    );
}
