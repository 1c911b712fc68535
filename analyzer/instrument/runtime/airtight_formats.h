/* Reading the formats of `printf` and `scanf`. */
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "airtight.h"

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

static int is_one_of(char character, const char *set) {
    return character && strchr(set, character);
}

static airtight_word number(const char **at) {
    airtight_word value = 0;
    while (**at >= '0' && **at <= '9')
        value = value * 10 + (airtight_word)(*(*at)++ - '0');
    return value;
}

/* Reads a length modifier. Returns the size of the integer that it asks for. */
static size_t modifier(const char **at) {
    char first = **at;
    int twice;
    if (!is_one_of(first, "hljztL"))
        return sizeof(int);
    twice = *++*at == first;
    *at += twice;
    if (first == 'h')
        return twice ? sizeof(char) : sizeof(short);
    return twice || first == 'j' || first == 'L' ? sizeof(long long) : sizeof(long);
}
