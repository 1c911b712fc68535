/* Wraps a C library's header, whose errno lies behind a pointer of which nothing is known. */
#include_next <errno.h>

#undef errno
extern int errno __attribute__((__airtight_volatile__));
#define errno errno
