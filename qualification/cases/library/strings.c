// executed
#define _GNU_SOURCE
#include <string.h>
#include <strings.h>
#include "case.h"

char *strchrnul(const char *text, int character);

/* A string of `low` to `high` letters. */
#define TEXT(name, low, high) char name[24] = "abcdefghijklmnopqrstuvw"; name[INT(low, high)] = 0
/* Three letters, which the faulty twin does not terminate. */
#define WORD(name) char name[PICK(4, 3)] = "abc"

static volatile size_t sink;

int main(void) {
    // case lengths: TOR-311
    TRY { TEXT(text, 2, 20); SPANS(strlen(text), 2, 20); SPANS(strlen(text + 2), 0, 18); }
    TRY { TEXT(text, 2, 20); SPANS(strnlen(text, UINT(5, 9)), 2, 9); }
    TRY { char text[3] = "abc"; sink = strnlen(text, PICK(3, 4)); } // fails: unterminated
    SPANS(strlen(EITHER("a", "abcde")), 1, 5);
    // case stores move the terminator: TOR-311
    TRY { char text[9] = "abc\0efg"; text[3] = 'd'; EQUALS(strlen(text), 7); }
    TRY { char text[9] = "abc\0efg"; text[INT(2, 3)] = 'd'; SPANS(strlen(text), 3, 7); }
    TRY { char text[9] = "abcdefg"; text[INT(2, 8)] = (char)INT(0, 1); TAKES(strlen(text), 2); TAKES(strlen(text), 7); }
    TRY { char text[9] = "abc"; text[5] = 0; text[6] = 'x'; EQUALS(strlen(text), 3); EQUALS(strlen(text + 6), 1); }
    TRY { char a[9] = "abcde", b[9] = "abcde"; EITHER(a, b)[1] = 0; SPANS(strlen(a), 1, 5); }
    TRY { char text[9] = "abc"; memset(text + 2, 'x', UINT(1, 4)); TAKES(strlen(text), 3); TAKES(strlen(text), 6); }
    TRY { TEXT(text, 2, 20); size_t n = 0; while (text[n]) n++; SPANS(n, 2, 20); }
    TRY { TEXT(text, 2, 20); if (text[2]) { TAKES(strlen(text), 3); } else { TAKES(strlen(text), 2); } }
    TRY { char rows[2][6] = {"a", "abcd"}; SPANS(strlen(rows[INT(0, 1)]), 1, 4); }
    // case stores into a string of unknown length: TOR-311
    TRY { TEXT(text, 2, 20); text[22] = 0; SPANS(strlen(text), 2, 20); }
    TRY { TEXT(text, 2, 20); text[INT(9, 12)] = 0; SPANS(strlen(text), 2, 12); }
    TRY { TEXT(text, 2, 20); text[INT(2, 20)] = 'x'; TAKES(strlen(text), 2); TAKES(strlen(text), 23); }
    TRY { TEXT(text, 2, 20); text[strlen(text)] = 'x'; TAKES(strlen(text), 23); }
    TRY { TEXT(text, 2, 20); text[strlen(text) - 1] = 0; SPANS(strlen(text), 1, 19); }
    TRY { TEXT(text, 2, 9); char to[24]; strcpy(to, text); to[INT(5, 20)] = 0; SPANS(strlen(to), 2, 9); }
    TRY { TEXT(text, 2, 9); char to[24]; strcpy(to, text); to[1] = (char)INT(0, 1); SPANS(strlen(to), 1, 9); }
    TRY { TEXT(text, 2, 20); memcpy(text + 4, "x", 2); TAKES(strlen(text), 2); TAKES(strlen(text), 5); }
    TRY { TEXT(text, 2, 20); TAKES(text[2], 0); TAKES(text[19], 't'); TAKES(text[20], 0); TAKES(text[21], 'v'); }
    TRY { TEXT(text, 2, 20); if (text[9] == 0) { TAKES(strlen(text), 9); } else { TAKES(strlen(text), 2); } }
    TRY { TEXT(text, 2, 20); TAKES(strlen(text + 5), 18); TAKES(strlen(text + 5), 0); }
    // case copies: TOR-312
    TRY { TEXT(text, 0, PICK(7, 8)); char to[8]; strcpy(to, text); } // fails: bounds
    TRY { TEXT(text, 0, 5); char to[8]; stpcpy(to + INT(0, PICK(2, 3)), text); } // fails: bounds
    TRY { WORD(word); char to[8]; strcpy(to, word); } // fails: unterminated
    TRY { TEXT(text, 2, 9); char to[16] = "xyz"; strcpy(to + 3, text); SPANS(strlen(to), 5, 12); }
    TRY { TEXT(text, 2, 9); char to[16]; SPANS(stpcpy(to, text) - to, 2, 9); }
    TRY { char a[8] = "x", b[8] = "x"; strcpy(EITHER(a, b), "abcd"); SPANS(strlen(a), 1, 4); }
    // case bounded copies: TOR-313
    TRY { char to[8]; strncpy(to, "a", PICK(8, 9)); } // fails: bounds
    TRY { char to[8]; stpncpy(to, "a", PICK(8, 9)); } // fails: bounds
    TRY { TEXT(text, 0, PICK(7, 8)); char to[8]; strncpy(to, text, 8); sink = strlen(to); } // fails: unterminated
    TRY { TEXT(text, 2, 9); char to[9] = "xxxxxxxx"; strncpy(to, text, 5); TAKES(strlen(to), 2); TAKES(strlen(to), 8); TAKES(to[4], 0); }
    TRY { char to[4]; strxfrm(to, "abcdefgh", PICK(4, 5)); } // fails: bounds
    // case concatenation: TOR-314
    TRY { TEXT(text, 0, PICK(4, 5)); char to[8] = "xyz"; strcat(to, text); } // fails: bounds
    TRY { char to[8] = "xyz"; strncat(to, "abcdefgh", PICK(4, 5)); } // fails: bounds
    TRY { char to[3] = PICK("a", "abc"); strcat(to, ""); } // fails: unterminated
    TRY { TEXT(to, 1, 6); TEXT(text, 2, 9); strcat(to, text); SPANS(strlen(to), 3, 15); }
    TRY { TEXT(to, 1, 6); TEXT(text, 2, 9); strncat(to, text, 4); SPANS(strlen(to), 3, 10); }
    // case comparisons: TOR-315
    TRY { WORD(word); sink = strcmp(word, "abc"); } // fails: unterminated
    TRY { WORD(word); sink = strcasecmp("ABC", word); } // fails: unterminated
    TRY { WORD(word); sink = strcoll(word, "abc"); } // fails: unterminated
    TRY { WORD(word); sink = strncmp(word, "abc", 4); } // fails: unterminated
    TRY { WORD(word); sink = strncasecmp("ABC", word, 4); } // fails: unterminated
    TRY { TEXT(text, 2, 4); int order = strcmp(text, "abc"); TAKES(order < 0, 1); TAKES(order > 0, 1); TAKES(order, 0); }
    TRY { TEXT(text, 2, 9); if (strncmp(text, "abx", 2) == 0) { SPANS(strlen(text), 2, 9); } }
    TAKES(strcasecmp("abc", "ABC"), 0);
    // case searches: TOR-316
    TRY { WORD(word); sink = !strchr(word, 'x'); } // fails: unterminated
    TRY { WORD(word); sink = !strrchr(word, 'x'); } // fails: unterminated
    TRY { WORD(word); sink = !index(word, 'x'); } // fails: unterminated
    TRY { WORD(word); sink = !rindex(word, 'x'); } // fails: unterminated
    TRY { WORD(word); sink = !strcasestr(word, "x"); } // fails: unterminated
    TRY { TEXT(text, 5, 5); char *at = strchr(text, INT('a', 'f')); if (at) { SPANS(at - text, 0, 4); } TAKES(!at, 1); }
    TRY { TEXT(text, 5, 5); char *at = strchr(text, INT(0, 1)); if (at) { TAKES(at - text, 5); } }
    TRY { TEXT(text, 5, 5); SPANS(strchrnul(text, INT('a', 'f')) - text, 0, 5); }
    TRY { TEXT(text, 5, 5); char *at = strstr(text, EITHER("ab", EITHER("de", "xx"))); if (at) { SPANS(at - text, 0, 3); } TAKES(!at, 1); }
    TRY { TEXT(text, 5, 5); char *at = strpbrk(text, EITHER("a", EITHER("e", "x"))); if (at) { SPANS(at - text, 0, 4); } TAKES(!at, 1); }
    TRY { TEXT(text, 5, 5); SPANS(strspn(text, EITHER("x", "abcde")), 0, 5); SPANS(strcspn(text, EITHER("a", "x")), 0, 5); }
    // case tokens: TOR-317
    TRY { char text[4] = "a,b"; sink = !strtok(PICK(text, "a,b"), ","); } // fails: read-only
    TRY { char text[4] = "a,b"; strtok(text, ","); TAKES(strlen(text), 1); }
    TRY { char text[4] = ",,a", *rest, *at = strtok_r(text, EITHER(",", ",a"), &rest); if (at) { TAKES(at - text, 2); } TAKES(!at, 1); }
    TRY { char text[4] = "ab,", *rest = text; strsep(&rest, EITHER(",", ";")); if (rest) { TAKES(rest - text, 3); } TAKES(!rest, 1); }
    return 0;
}
