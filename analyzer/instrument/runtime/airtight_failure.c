/* What happens when a check fails. */
#include "airtight.h"

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>

__attribute__((__weak__)) void airtight_failed(const char *file, unsigned line, const char *kind,
                                               const char *operation) {
    fprintf(stderr, "%s:%u: failed[%s]: %s\n", file, line, kind, operation);
    fflush(0);
    abort();
}
#else
/* There is nowhere to print. A debugger finds the failure here. */
const char *volatile airtight_failed_file, *volatile airtight_failed_kind;
volatile unsigned airtight_failed_line;

__attribute__((__weak__)) void airtight_failed(const char *file, unsigned line, const char *kind,
                                               const char *operation) {
    (void)operation;
    airtight_failed_file = file;
    airtight_failed_line = line;
    airtight_failed_kind = kind;
    __builtin_trap();
}
#endif

void airtight_fail(const struct airtight_site *site, enum airtight_kind kind) {
    static const char *const names[] = {
        "",         "bounds", "subobject",  "null",             "alignment", "unterminated", "overlap",  "division",
        "overflow", "shift",  "conversion", "pointer-relation", "call",      "assertion",    "contract",
    };
    if (!(airtight_skipped >> kind & 1))
        airtight_failed(site->file, site->line, names[kind], site->operation);
}
