/* The analysis sees `errno` and the standard streams as plain variables. Here they become the C library's own again. */
#include <errno.h>
#include <stdio.h>

int *airtight_errno(void);
FILE *airtight_stdin(void), *airtight_stdout(void), *airtight_stderr(void);

int *airtight_errno(void) {
    return &errno;
}

FILE *airtight_stdin(void) {
    return stdin;
}

FILE *airtight_stdout(void) {
    return stdout;
}

FILE *airtight_stderr(void) {
    return stderr;
}
