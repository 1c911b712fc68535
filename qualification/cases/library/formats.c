#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include "case.h"

/* Three letters, which the faulty twin does not terminate. */
#define WORD(name) char name[PICK(4, 3)] = "abc"
#define FORWARD(name, call) \
    static void name(char *text, ...) { va_list list; va_start(list, text); call; va_end(list); }

// case formats with a va_list: TOR-353
FORWARD(by_vprintf, vprintf("%s", list)) // fails: unterminated
FORWARD(by_vfprintf, vfprintf(stderr, "%s", list)) // fails: unterminated
FORWARD(by_vdprintf, vdprintf(2, "%s", list)) // fails: unterminated
FORWARD(by_vsprintf, vsprintf(text, "%d", list)) // fails: bounds
FORWARD(by_vsnprintf, vsnprintf(text, 9, "%d", list)) // fails: bounds
FORWARD(by_vscanf, vscanf("%3s", list)) // fails: bounds
FORWARD(by_vfscanf, vfscanf(stdin, "%3s", list)) // fails: bounds
FORWARD(by_vsscanf, vsscanf("abcdef", "%3s", list)) // fails: bounds

static void forwarded(void) {
    WORD(word);
    TRY by_vprintf(0, word);
    TRY by_vfprintf(0, word);
    TRY by_vdprintf(0, word);
    TRY by_vsprintf(word, INT(0, 999));
    TRY by_vsnprintf(word, INT(0, 999));
    TRY by_vscanf(0, word);
    TRY by_vfscanf(0, word);
    TRY by_vsscanf(0, word);
}

int main(void) {
    forwarded();
    // case the arguments of printf: TOR-351 TOR-115
    TRY { WORD(word); printf("%s", word); } // fails: unterminated
    TRY { WORD(word); fprintf(stderr, "%d %.4s", 1, word); } // fails: unterminated
    TRY dprintf(2, "%s", EITHER("a", PICK("b", NULL))); // fails: null
    TRY printf(PICK("%d", "%d %d"), 1); // fails: call
    TRY printf("%lld", PICK(1ll, 1)); // fails: call
    TRY printf("%f", PICK(1.0, 1ll)); // fails: call
    // case the width of each conversion: TOR-352
    TRY { char to[4]; sprintf(to, "%d", INT(0, PICK(999, 1000))); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%d", INT(PICK(-99, -100), 0)); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%u", INT(PICK(0, -1), 0)); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%x", INT(0, PICK(0xfff, 0x1000))); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%#x", INT(0, PICK(15, 16))); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%o", INT(0, PICK(0777, 01000))); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%+d", INT(0, PICK(99, 100))); } // fails: bounds
    TRY { char to[4]; sprintf(to, PICK("%3d", "%4d"), 1); } // fails: bounds
    TRY { char to[4]; sprintf(to, PICK("%.2d", "%.3d"), -1); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%*d", INT(PICK(-3, -4), 3), 1); } // fails: bounds
    TRY { char to[4]; sprintf(to, PICK("a%c%%", "ab%c%%"), 'x'); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%s", EITHER("a", PICK("abc", "abcd"))); } // fails: bounds
    TRY { char to[4]; sprintf(to, "%.1f", REAL(1, PICK(8.9, 9.96))); } // fails: bounds
    TRY { char to[4]; snprintf(to, PICK(4, 5), "%d", INT(0, 99999)); } // fails: bounds
    TRY { char to[9]; SPANS(sprintf(to, "%d", INT(-100, 5)), 1, 4); }
    TRY { char to[4]; int wanted = snprintf(to, 4, "%d", INT(0, 99999)); SPANS(wanted, 1, 5); SPANS(strlen(to), 1, 3); }
    // case scanning: TOR-354
    TRY { char to[4]; scanf(PICK("%3s", "%4s"), to); } // fails: bounds
    TRY { char to[4]; fscanf(stdin, PICK("%3[a-z]", "%[a-z]"), to); } // fails: bounds
    TRY { char to[4]; sscanf(PICK("abc", "abcd"), "%s", to); } // fails: bounds
    TRY { short x; scanf(PICK("%hd", "%d"), &x); } // fails: bounds
    TRY { int x, y; if (scanf("%d %d", &x, &y) >= PICK(2, 1)) return y; } // fails: uninitialized
    TRY { int x = 0; SPANS(scanf("%d", &x), -1, 1); scanf("%d", &x); TAKES(x, INT_MIN); }
    return 0;
}
