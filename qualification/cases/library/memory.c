// executed
#define _GNU_SOURCE
#include <string.h>
#include <strings.h>
#include "case.h"

static const char digits[8] = "01234567";
static volatile int sink;

int main(void) {
    // case copies: TOR-301
    TRY { char to[6]; memcpy(to, digits, UINT(0, PICK(6, 7))); } // fails: bounds
    TRY { char to[16]; memcpy(to, digits, UINT(0, PICK(8, 9))); } // fails: bounds
    TRY { char to[6]; memmove(to + INT(0, PICK(2, 3)), digits, 4); } // fails: bounds
    TRY { char to[16]; bcopy(digits, to, PICK(8, 9)); } // fails: bounds
    TRY { char to[6]; memccpy(to, digits, 'x', PICK(6, 7)); } // fails: bounds
    TRY { char to[8] = {0}; memcpy(to + 1, digits, UINT(2, 5)); EQUALS(to[2], '1'); TAKES(to[3], 0); TAKES(to[5], '4'); EQUALS(to[6], 0); }
    TRY { char to[8] = {0}; memcpy(to + INT(0, 3), digits + 7, 1); TAKES(to[0], 0); TAKES(to[3], '7'); }
    TRY { char to[4] = {1, 2, 3, 4}; memmove(to + 1, to, 3); EQUALS(to[3], 3); }
    TRY { char to[8]; SPANS((char *)mempcpy(to, digits, UINT(2, 5)) - to, 2, 5); }
    // case fills: TOR-302
    TRY { char to[6]; memset(to, 0, UINT(0, PICK(6, 7))); } // fails: bounds
    TRY { char to[6]; bzero(to, PICK(6, 7)); } // fails: bounds
    TRY { char to[6]; explicit_bzero(to, PICK(6, 7)); } // fails: bounds
    TRY { char to[8] = {0}; memset(to, 0x109, UINT(2, 5)); EQUALS(to[1], 9); SPANS(to[2], 0, 9); SPANS(to[4], 0, 9); EQUALS(to[5], 0); }
    // case comparisons: TOR-303
    TRY sink = memcmp(digits, "012345678", PICK(8, 9)); // fails: bounds
    TRY sink = bcmp("012345678", digits, PICK(8, 9)); // fails: bounds
    SPANS(memcmp(digits, "012x", UINT(3, 4)) == 0, 0, 1);
    EQUALS(memcmp("a", "\xff", 1) < 0, 1);
    // case searches: TOR-304
    TRY sink = !memchr(digits, 'x', PICK(8, 9)); // fails: bounds
    TRY sink = !memrchr(digits, '0', PICK(8, 9)); // fails: bounds
    TRY sink = !memmem(digits, PICK(8, 9), "x", 1); // fails: bounds
    TRY { const char *at = memchr(digits, INT('0', '8'), 8); if (at) { SPANS(at - digits, 0, 7); } TAKES(!at, 1); }
    TRY { const char *at = memmem(digits, 8, EITHER("01", "67"), 2); if (at) { SPANS(at - digits, 0, 6); } }
    return 0;
}
