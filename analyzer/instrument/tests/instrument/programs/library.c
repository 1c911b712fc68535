/* The library's conditions, and the bounds of what it returns. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "pick.h"

static struct { char name[4], unit[4], spare[4]; } channel;
static char line[16];
volatile int sink;

static void note(const char *format, ...) {
    char text[8];
    va_list list;
    va_start(list, format);
    vsprintf(text, format, list); // stops 14: bounds
    va_end(list);
}

static int ascending(const void *left, const void *right) {
    return (left != right) - 1;
}

static void strings(void) {
    memset(channel.name, 'x', PICK(1, 4, 5)); // stops 1: subobject
    memcpy(line, line + PICK(2, 4, 3), 4); // stops 2: overlap
    memmove(line, line + 1, PICK(3, 15, 16)); // stops 3: bounds
    sink = strnlen(channel.name, PICK(4, 4, 5)); // stops 4: unterminated
    strncpy(line, channel.name, PICK(5, 4, 6)); // stops 5: unterminated
    strcpy(line, "0123456789");
    strncat(line, "abcdefgh", PICK(6, 5, 6)); // stops 6: bounds
    sink = memchr(line, PICK(7, 'e', 'z'), 99) != 0; // stops 7: bounds
    strchr(line, 'e')[PICK(8, 1, 2)] = 0; // stops 8: bounds
    strchr(line, PICK(9, 'e', 'z'))[0] = 'e'; // stops 9: null
    char *copy = strdup("abc");
    copy[PICK(10, 3, 4)] = 0; // stops 10: bounds
    copy = realloc(copy, 9);
    copy[PICK(11, 8, 9)] = 0; // stops 11: bounds
}

static void formats(void) {
    int number;
    sprintf(channel.unit, "%*d%%", 1, PICK(12, 99, 100)); // stops 12: subobject
    snprintf(line, 99, "%lld %g %.*s", 1ll, 2.5, PICK(13, 4, 5), channel.name); // stops 13: unterminated
    note("%s%c", PICK(14, "sixsix", "sevense"), '!');
    snprintf(line, sizeof line, "%s", PICK(15, "other", line + 1)); // stops 15: overlap
    sscanf(PICK(16, "id=7  abc", "id=7  abcd"), "id=%d%s", &number, channel.unit); // stops 16: subobject
    sscanf(PICK(17, "x,a b,", "x,a bc,"), "%*c,%[^,]", channel.unit); // stops 17: subobject
    fprintf(stdout, "%s\n", PICK(18, line, (char *)0)); // stops 18: null
}

static void parsing(void) {
    char words[8] = "12 ab c", *end, *rest = words;
    sink = strtol(words, &end, 10);
    sink = end[PICK(19, 5, 6)]; // stops 19: bounds
    sink = strsep(&rest, " ")[PICK(20, 7, 8)]; // stops 20: bounds
    strtok(rest, " ");
    sink = strtok(0, " ")[PICK(21, 1, 2)]; // stops 21: bounds
    qsort(words, PICK(22, 4, 5), 2, ascending); // stops 22: bounds
}

int main(void) {
    strings();
    formats();
    parsing();
    return 0;
}
