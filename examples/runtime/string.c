/* The part of the C library that the examples link with. Airtight has its own models of these functions. */
#include <string.h>

void *memset(void *to, int byte, size_t size)
{
    for (unsigned char *next = to; size > 0; size--)
        *next++ = (unsigned char)byte;
    return to;
}

void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    const unsigned char *source = from;

    for (unsigned char *next = to; size > 0; size--)
        *next++ = *source++;
    return to;
}

size_t strlen(const char *text)
{
    size_t length = 0;

    while (text[length] != '\0')
        length++;
    return length;
}

char *strcpy(char *restrict to, const char *restrict from)
{
    return memcpy(to, from, strlen(from) + 1);
}

char *strcat(char *restrict to, const char *restrict from)
{
    strcpy(to + strlen(to), from);
    return to;
}
