//! The `printf` family.

use crate::snippet::{check, check_with};

#[test]
fn each_conversion_has_its_width() {
    check(
        r#"
#include <stdio.h>
#define FITS(size, ...) { char b[size]; sprintf(b, __VA_ARGS__); }
double real(void);
int main(void) {
    int n = input();
    double x = real();
    switch (input()) {
    case 0: FITS(12, "%d", n); break; // proved
    case 1: FITS(11, "%d", n); break; // unproved: bounds
    case 2: FITS(4, "%hhu", n); break; // proved
    case 3: FITS(4, "%hhd", n); break; // unproved: bounds
    case 4: FITS(11, "%#x", n); break; // proved
    case 5: FITS(8, "%08x", 1); break; // error: bounds
    case 6: FITS(4, "%+d%%", n & 7); break; // proved
    case 7: FITS(5, "%.5d", 1); break; // error: bounds
    case 8: FITS(8, "%*d", n & 7, 1); break; // proved
    case 9: FITS(8, "%*d", -8, 1); break; // error: bounds
    case 10: FITS(21, "%llu", (unsigned long long)n); break; // proved
    case 11: FITS(300, "%f", x); break; // unproved: bounds
    case 12: FITS(318, "%f", x); break; // proved
    case 13: if (x > -99 && x < 999) FITS(7, "%.2f", x); break; // proved
    case 14: if (x > 0 && x < 999.999) FITS(7, "%.2f", x); break; // unproved: bounds
    case 15: FITS(15, "%e", x); break; // proved
    case 16: FITS(13, "%g", x); break; // unproved: bounds
    case 17: FITS(11, "%p", &n); break; // proved
    case 18: FITS(6, "%-5s", "ab"); break; // proved
    case 19: FITS(3, "%.3s", "abcdef"); break; // error: bounds
    }
}"#,
    );
}

#[test]
fn arguments_must_suit_the_format() {
    check_with(
        "--allow heap",
        r#"
#include <stdio.h>
int main(void) {
    char name[3] = "abc", unset[4], *block = strdup("x");
    switch (input()) {
    case 0: printf("%d %ld %zu %c %f %lld\n", 1, 2L, sizeof name, 'c', 1.0f, 3LL); break; // proved
    case 1: printf("%d %d", 1); break; // error: call
    case 2: printf("%d", 1.0); break; // error: call
    case 3: printf("%lld", 1); break; // error: call
    case 4: printf("%f", 1); break; // error: call
    case 5: printf("%.3s", name); break; // proved
    case 6: printf("%.4s", name); break; // open: unterminated
    case 7: printf("%s", name); break; // error: unterminated
    case 8: printf("%s", unset); break; // open: uninitialized
    case 9: printf("%s", block); break; // unproved: null
    case 10: if (block) { free(block); printf("%s", block); } break; // error: dangling
    case 11: printf(input() ? "%d" : "%x\n", 1); break; // proved
    case 12: printf(input() ? "%d" : "%d%d", 1); break; // unproved: call
    case 13: fprintf(NULL, "x"); break; // error: null
    case 14: name[2] = 0, name[0] = input(); printf(name); break; // open: unsupported
    case 15: printf("%1$d", 1); break; // open: unsupported
    }
}"#,
    );
}

#[test]
fn the_result_is_a_string_of_known_length() {
    check(
        r#"
#include <stdio.h>
int main(void) {
    char text[16], copy[6];
    int count, length = sprintf(text, "id%n=%u", &count, input() & 63);
    assert(count == 2 && length >= 4 && length <= 5 && text[0] == 'i'); // proved
    strcpy(copy, text); // proved
    strcat(copy, "!"); // unproved: bounds
    sprintf(text, "%c", input());
    assert(strlen(text) <= 1); // proved
    assert(strlen(text) == 1); // unproved: assertion
    sprintf(text, "%s.", text); // open: overlap
}"#,
    );
}

#[test]
fn snprintf_cuts_the_output_short() {
    check(
        r#"
#include <stdio.h>
int main(void) {
    char text[8], copy[8];
    int length = snprintf(text, sizeof text, "%d", input()); // proved
    strcpy(copy, text); // proved
    assert(snprintf(NULL, 0, "%03d", 5) == 3); // proved
    snprintf(text, 64, "%d", input() & 255); // proved
    if (input()) snprintf(text, 9, "%d", input()); // open: bounds
    text[length] = 0; // unproved: bounds
}"#,
    );
}

#[test]
fn widths_are_related_to_lengths() {
    check(
        r#"
#include <stdio.h>
void fill(char *);
int main(void) {
    char a[20], b[20], line[24];
    fill(a), fill(b);
    a[19] = b[19] = 0;
    if (strlen(a) + strlen(b) + 2 <= sizeof line) sprintf(line, "%s/%s", a, b); // proved
    if (strlen(a) + strlen(b) + 1 <= sizeof line) sprintf(line, "%s/%s", a, b); // unproved: bounds
    int used = snprintf(line, sizeof line, "%s:", a);
    snprintf(line + used, sizeof line - used, "%s", b); // proved
}"#,
    );
}

#[test]
fn lists_of_arguments_are_followed() {
    let source = r#"
#include <stdio.h>
#define LOGGER(name) void name(const char *f, ...) { char b[8]; va_list l; va_start(l, f); vsprintf(b, f, l); va_end(l); }
LOGGER(fits) // proved
LOGGER(overflows) // open: bounds
LOGGER(lacks) // open: call
LOGGER(mistakes) // open: call
int main(void) {
    fits("%d %s", 12, "abcd");
    fits("%.1f", 2.5);
    if (input()) overflows("%d %s", 123, "abcd");
    if (input()) lacks("%c%c", 'a');
    if (input()) mistakes("%c", 1LL);
}"#;
    check(source);
    check_with("--target mpc5554", source);
}

#[test]
fn other_names_have_the_same_models() {
    check(
        r#"
int __sprintf_chk(char *, int, size_t, const char *, ...), siprintf(char *, const char *, ...);
int __isoc99_sscanf(const char *, const char *, ...), *__errno_location(void);
int main(void) {
    char text[4];
    __sprintf_chk(text, 0, sizeof text, "%d", 123); // proved
    if (input()) siprintf(text, "%d", 1234); // error: bounds
    if (input()) __isoc99_sscanf("abcd", "%s", text); // unproved: bounds
    int *error = __errno_location();
    *error = 0; // proved
    int copy = *error;
    assert(copy == 0); // unproved: assertion
}"#,
    );
}
