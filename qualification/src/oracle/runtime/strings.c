/* The preconditions of the string functions (C17 7.24). The results come from the target's real C library. */
#include <stdio.h>
#include <string.h>

#include "checked.h"

static void check_range(int line, const void *start, size_t size, int access)
{
    if (size > o_room(line, start))
        o_fail(line, "bounds");
    if (size > 0)
        o_check(line, start, size, access);
}

static void check_apart(int line, const char *to, size_t written, const char *from, size_t read)
{
    if (written > 0 && read > 0 && to < from + read && from < to + written)
        o_fail(line, "overlap");
}

LIBRARY(size_t, strnlen, const char *text, size_t limit)
{
    size_t room = o_room(line, text);

    for (size_t length = 0; length < limit; length++) {
        if (length == room)
            o_fail(line, "unterminated");
        o_check(line, text + length, 1, READ);
        if (text[length] == '\0')
            break;
    }
    return strnlen(text, limit);
}

LIBRARY(size_t, strlen, const char *text)
{
    return o_strnlen(line, text, (size_t)-1);
}

/* The bytes that are read of a string of which at most `limit` are wanted. */
static size_t extent(int line, const char *text, size_t limit)
{
    size_t length = o_strnlen(line, text, limit);

    return length < limit ? length + 1 : limit;
}

LIBRARY(char *, strcpy, char *to, const char *from)
{
    size_t size = o_strlen(line, from) + 1;

    check_apart(line, to, size, from, size);
    check_range(line, to, size, WRITE);
    return strcpy(to, from);
}

LIBRARY(char *, strncpy, char *to, const char *from, size_t size)
{
    size_t read = extent(line, from, size);

    check_range(line, to, size, 0);
    check_apart(line, to, size, from, read);
    check_range(line, to, size, WRITE);
    return strncpy(to, from, size);
}

LIBRARY(char *, strncat, char *to, const char *from, size_t limit)
{
    size_t start = o_strlen(line, to), size = start + o_strnlen(line, from, limit) + 1;

    check_apart(line, to + start, size - start, from, extent(line, from, limit));
    check_range(line, to, size, WRITE);
    return strncat(to, from, limit);
}

LIBRARY(char *, strcat, char *to, const char *from)
{
    return o_strncat(line, to, from, o_strlen(line, from) + 1);
}

/* Only the bytes up to the first difference must be there. */
LIBRARY(int, strncmp, const char *left, const char *right, size_t limit)
{
    for (size_t length = 1; length <= limit; length++) {
        o_strnlen(line, left, length);
        o_strnlen(line, right, length);
        if (left[length - 1] != right[length - 1] || left[length - 1] == '\0')
            break;
    }
    return strncmp(left, right, limit);
}

LIBRARY(int, strcmp, const char *left, const char *right)
{
    o_strlen(line, left);
    o_strlen(line, right);
    return strcmp(left, right);
}

LIBRARY(char *, strchr, const char *text, int letter)
{
    o_strlen(line, text);
    return strchr(text, letter);
}

LIBRARY(char *, strrchr, const char *text, int letter)
{
    o_strlen(line, text);
    return strrchr(text, letter);
}

#define OF_TWO_STRINGS(result, name) \
    LIBRARY(result, name, const char *text, const char *other) \
    { \
        o_strlen(line, text); \
        o_strlen(line, other); \
        return name(text, other); \
    }
OF_TWO_STRINGS(char *, strstr)
OF_TWO_STRINGS(size_t, strspn)
OF_TWO_STRINGS(size_t, strcspn)

LIBRARY(void *, memmove, void *to, const void *from, size_t size)
{
    check_range(line, from, size, 0);
    check_range(line, to, size, 0);
    if (size > 0)
        o_copy(line, to, from, size);
    return to;
}

LIBRARY(void *, memcpy, void *to, const void *from, size_t size)
{
    check_range(line, from, size, 0);
    check_range(line, to, size, 0);
    check_apart(line, to, size, from, size);
    return o_memmove(line, to, from, size);
}

LIBRARY(void *, memset, void *to, int byte, size_t size)
{
    check_range(line, to, size, WRITE);
    return memset(to, byte, size);
}

LIBRARY(int, memcmp, const void *left, const void *right, size_t size)
{
    check_range(line, left, size, READ);
    check_range(line, right, size, READ);
    return memcmp(left, right, size);
}

/* It stops at the byte that it finds. */
LIBRARY(void *, memchr, const void *bytes, int byte, size_t size)
{
    check_range(line, bytes, 0, READ);
    for (size_t length = 1; length <= size; length++) {
        check_range(line, bytes, length, READ);
        if (memchr(bytes, byte, length) != NULL)
            break;
    }
    return memchr(bytes, byte, size);
}

LIBRARY(int, sprintf, char *to, const char *format, int number)
{
    check_range(line, to, snprintf(NULL, 0, format, number) + 1, WRITE);
    return sprintf(to, format, number);
}

LIBRARY(int, snprintf, char *to, size_t size, const char *format, int number, const char *text)
{
    size_t read = o_strlen(line, text) + 1, written = snprintf(NULL, 0, format, number, text) + 1;

    written = written < size ? written : size;
    check_apart(line, to, written, text, read);
    /* Without room, the destination may be null (C17 7.21.6.5). */
    if (size > 0)
        check_range(line, to, written, WRITE);
    return snprintf(to, size, format, number, text);
}

LIBRARY(char *, strtok_r, char *text, const char *set, char **rest)
{
    size_t start, end;

    if (text == NULL) {
        o_check(line, rest, sizeof *rest, READ);
        text = *rest;
    }
    start = o_strspn(line, text, set);
    end = start + o_strcspn(line, text + start, set);
    if (text[end] != '\0')
        o_check(line, text + end, 1, WRITE);
    o_check(line, rest, sizeof *rest, WRITE);
    return strtok_r(text, set, rest);
}
