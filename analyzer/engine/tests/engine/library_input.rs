//! The `scanf` family, streams, and numbers that are read from strings.

use crate::snippet::check;

#[test]
fn scanf_writes_the_targets_that_it_counts() {
    check(
        r#"
#include <stdio.h>
int main(void) {
    int a, b, c, d, e, used;
    if (scanf("%d,%d", &a, &b) == 2) input(), a ^= b; // proved
    if (scanf("%d,%d", &c, &d) == 1) c ^= d; // open: uninitialized
    if (scanf("%*s %2d%n", &e, &used) == 1) assert(e >= -9 && e <= 99 && used >= 0); // proved
    scanf("%d", &e);
    assert(e <= 99); // open: assertion
}"#,
    );
}

#[test]
fn scanf_needs_room_for_each_conversion() {
    check(
        r#"
#include <stdio.h>
int main(void) {
    char word[8], copy[8];
    short small;
    float single;
    switch (input()) {
    case 0: if (scanf("%7s", word) == 1) strcpy(copy, word); break; // proved
    case 1: scanf("%8s", word); break; // unproved: bounds
    case 2: scanf("%[^]\n]", word); break; // unproved: bounds
    case 3: sscanf("seven..", "%s", word); break; // proved
    case 4: scanf("%hd %f %8c", &small, &single, word); break; // proved
    case 5: scanf("%d", &small); break; // open: bounds
    case 6: scanf("%lf", &single); break; // open: bounds
    case 7: scanf("%d"); break; // error: call
    case 8: scanf("%d", word + 1); break; // open: alignment
    }
}"#,
    );
}

#[test]
fn lines_and_blocks_come_from_streams() {
    check(
        r#"
#include <stdio.h>
int main(void) {
    char line[16], block[8], part[8];
    FILE *file = fopen("log", "r");
    if (input()) fgetc(file); // unproved: null
    if (!file) return 1;
    if (fgets(line, sizeof line, file)) puts(line); // proved
    if (fgets(line, sizeof line, file)) line[strcspn(line, "\n")] = 0; // proved
    if (fgets(line, sizeof line, file)) line[strlen(line) - 1] = 0; // open: bounds
    if (input()) fgets(line, 17, stdin); // open: bounds
    if (input()) gets(line); // open: bounds
    if (fread(block, 4, 2, file) == 2) putchar(block[7]); // proved
    if (fread(part, 4, 2, file) == 1) putchar(part[7]); // open: uninitialized
    if (input()) fread(block, 3, 3, file); // open: bounds
    if (input()) fwrite(block, 1, 9, stdout); // error: bounds
    static char seen[256];
    int c = getc(file);
    if (c != EOF) seen[c] = 1; // proved
    seen[getchar()] = 1; // unproved: bounds
    return fclose(file); // proved
}"#,
    );
}

#[test]
fn a_short_read_fills_what_it_counts() {
    check(
        r"
#include <stdio.h>
int main(void) {
    unsigned char block[512];
    size_t count = fread(block, 1, sizeof block, stdin), at = input();
    if (at < count) putchar(block[at]); // proved
    if (at <= count && at < sizeof block) putchar(block[at]); // open: uninitialized
}",
    );
}

#[test]
fn a_numeral_is_bounded_by_its_length() {
    check(
        r#"
void fill(char *);
int main(void) {
    char text[4], open[2] = "12", *end;
    fill(text);
    text[3] = 0;
    assert(atoi("-42") == -42); // proved
    assert(atoi(text) >= -99 && atoi(text) <= 999); // proved
    assert(strtol(text, NULL, 0) <= 4095); // proved
    assert(strtoul(text, &end, 10) <= 999); // unproved: assertion
    assert(end - text <= 3 && *end >= 0); // proved
    int whole = strtod(text, &end); // unproved: conversion
    return atoi(open); // error: unterminated
}"#,
    );
}
