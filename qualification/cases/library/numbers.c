// executed
#define _GNU_SOURCE
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include "case.h"

int ffsl(long), ffsll(long long);

/* Three digits, which the faulty twin does not terminate. */
#define NUMERAL(name) char name[PICK(4, 3)] = "123"
#define CHARACTER int c = INT(-1, 255)

static volatile double sink;

int main(void) {
    // case classes of characters: TOR-321
    TRY sink = isalpha(INT(PICK(-1, -2), 255)); // fails: bounds
    TRY sink = isdigit(INT(-1, PICK(255, 256))); // fails: bounds
    TRY { CHARACTER; if (isdigit(c)) { SPANS(c, '0', '9'); } else { TAKES(c, '/'); TAKES(c, ':'); } }
    TRY { CHARACTER; if (isalnum(c)) { SPANS(c, '0', 'z'); } else { TAKES(c, '_'); } }
    TRY { CHARACTER; if (isalpha(c)) { SPANS(c, 'A', 'z'); } else { TAKES(c, '0'); } }
    TRY { CHARACTER; if (isblank(c)) { SPANS(c, '\t', ' '); } else { TAKES(c, '\n'); } }
    TRY { CHARACTER; if (iscntrl(c)) { SPANS(c, 0, 127); } else { TAKES(c, ' '); } }
    TRY { CHARACTER; if (isgraph(c)) { SPANS(c, '!', '~'); } else { TAKES(c, ' '); } }
    TRY { CHARACTER; if (islower(c)) { SPANS(c, 'a', 'z'); } else { TAKES(c, 'A'); } }
    TRY { CHARACTER; if (isprint(c)) { SPANS(c, ' ', '~'); } else { TAKES(c, 127); } }
    TRY { CHARACTER; if (ispunct(c)) { SPANS(c, '!', '~'); } else { TAKES(c, 'a'); } }
    TRY { CHARACTER; if (isspace(c)) { SPANS(c, '\t', ' '); TAKES(c, '\v'); } else { TAKES(c, 14); } }
    TRY { CHARACTER; if (isupper(c)) { SPANS(c, 'A', 'Z'); } else { TAKES(c, 'a'); } }
    TRY { CHARACTER; if (isxdigit(c)) { SPANS(c, '0', 'f'); } else { TAKES(c, 'g'); } }
    // case changes of case: TOR-322
    SPANS(tolower(INT('A', 'Z')), 'a', 'z');
    SPANS(toupper(INT('a', 'z')), 'A', 'Z');
    SPANS(toupper(INT('`', '{')), 'A', '{');
    TRY sink = tolower(INT(0, PICK(255, 256))); // fails: bounds
    // case magnitudes and quotients: TOR-323
    SPANS(abs(INT(-70, 30)), 0, 70);
    SPANS(labs(INT(-70, -30)), 30, 70);
    SPANS(imaxabs(INT(-30, 70)), 0, 70);
    TRY sink = abs(INT(PICK(INT_MIN + 1, INT_MIN), 0)); // fails: overflow
    TRY sink = llabs(WIDE(PICK(LLONG_MIN + 1, LLONG_MIN), 0)); // fails: overflow
    SPANS(div(INT(-99, 101), 10).quot, -9, 10);
    SPANS(ldiv(INT(-99, 101), 10).rem, -9, 9);
    TRY sink = lldiv(1, INT(PICK(1, 0), 9)).quot; // fails: division
    TRY sink = imaxdiv(LLONG_MIN, INT(-9, PICK(-2, -1))).quot; // fails: overflow
    // case counts of bits: TOR-324
    SPANS(__builtin_clz(UINT(3, 256)), 23, 30);
    SPANS(__builtin_clzl(UINT(1, UINT_MAX)), 0, 31);
    SPANS(__builtin_clzll(UINT(1, 256)), 55, 63);
    TRY sink = __builtin_clz(UINT(PICK(1, 0), 9)); // fails: call
    TRY sink = __builtin_ctzl(UINT(PICK(1, 0), 9)); // fails: call
    SPANS(__builtin_ctz(UINT(1, 256)), 0, 8);
    SPANS(__builtin_ctzll(UWIDE(1, 1ull << 63)), 0, 63);
    SPANS(ffs(INT(0, 256)), 0, 9);
    TAKES(ffsl(INT(INT_MIN, 0)), 32); TAKES(ffsll(WIDE(LLONG_MIN, 0)), 64);
    TAKES(__builtin_ffs(INT(0, 256)), 9); TAKES(__builtin_ffsl(INT(0, 256)), 0); TAKES(__builtin_ffsll(INT(0, 256)), 1);
    SPANS(__builtin_popcount(UINT(0, 255)), 0, 8);
    SPANS(__builtin_popcountl(UINT(0, UINT_MAX)), 0, 32);
    SPANS(__builtin_popcountll(UWIDE(0, ULLONG_MAX)), 0, 64);
    SPANS(__builtin_parity(UINT(0, 9)), 0, 1); SPANS(__builtin_parityl(UINT(0, 9)), 0, 1); SPANS(__builtin_parityll(UINT(0, 9)), 0, 1);
    TAKES(__builtin_clrsb(INT(-1, 9)), 31); TAKES(__builtin_clrsbl(INT(0, INT_MAX)), 0); TAKES(__builtin_clrsbll(INT(0, 9)), 63);
    // case numerals: TOR-325
    TRY { NUMERAL(text); sink = atoi(text); } // fails: unterminated
    TRY { NUMERAL(text); sink = atol(text); } // fails: unterminated
    TRY { NUMERAL(text); sink = atoll(text); } // fails: unterminated
    TRY { NUMERAL(text); sink = atof(text); } // fails: unterminated
    TRY { NUMERAL(text); sink = strtoll(text, NULL, 10); } // fails: unterminated
    TRY { NUMERAL(text); sink = strtoull(text, NULL, 10); } // fails: unterminated
    TRY { NUMERAL(text); sink = strtoimax(text, NULL, 10); } // fails: unterminated
    TRY { NUMERAL(text); sink = strtoumax(text, NULL, 10); } // fails: unterminated
    TRY { NUMERAL(text); sink = strtof(text, NULL); } // fails: unterminated
    TRY { NUMERAL(text); sink = strtold(text, NULL); } // fails: unterminated
    TAKES(atoi(EITHER("999", "-99")), 999); TAKES(atoi(EITHER("999", "-99")), -99);
    TAKES(strtol(EITHER("ff", "0"), NULL, 16), 255); TAKES(strtoul(EITHER("-1", "0"), NULL, 10), ULONG_MAX);
    TRY { char text[4] = "123", *end; text[0] = EITHER('1', 'x'); strtol(text, &end, 10); SPANS(end - text, 0, 3); }
    TRY { char text[4] = "1.5", *end; TAKES(strtod(text, &end), 1.5); }
    return 0;
}
