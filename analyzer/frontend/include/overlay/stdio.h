/* Wraps a C library's header, whose macros reach into its private structures. */
#include_next <stdio.h>

#if defined EOF && !defined __AIRTIGHT_STREAMS
#define __AIRTIGHT_STREAMS
#undef clearerr
#undef feof
#undef ferror
#undef fileno
#undef getc
#undef getchar
#undef putc
#undef putchar

#undef stdin
#undef stdout
#undef stderr
extern FILE __airtight_stdin, __airtight_stdout, __airtight_stderr;
#define stdin (&__airtight_stdin)
#define stdout (&__airtight_stdout)
#define stderr (&__airtight_stderr)
#endif
