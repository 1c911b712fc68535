#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "case.h"

char *gets(char *line), *secure_getenv(const char *name);
int *__errno_location(void);
void _exit(int status), __stack_chk_fail(void), __chk_fail(void);

/* Three letters, which the faulty twin does not terminate. */
#define WORD(name) char name[PICK(4, 3)] = "abc"
/* A stream, which in the faulty twin may be null. */
#define STREAM EITHER(stdin, PICK(stdout, NULL))

static char table[4];
static int at_exit, at_quick;

// case exit handlers: TOR-366
static void on_exit_call(void) {
    table[at_exit] = 1; // fails: bounds
}

static void on_quick_exit(void) {
    table[at_quick] = 1; // fails: bounds
}

static void endings(void) {
    TRY { at_quick_exit(on_quick_exit); at_quick = PICK(3, 4); quick_exit(0); }
    TRY { atexit(on_exit_call); at_exit = PICK(3, 4); exit(0); }
    TRY { int x = INT(0, 9); if (x > 8) abort(); if (x > 7) _Exit(1); if (x > 6) _exit(1); SPANS(x, 0, 6); }
    TRY { int x = INT(0, 9); if (x > 8) __stack_chk_fail(); if (x > 7) __chk_fail(); SPANS(x, 0, 7); }
}

// case sorting and searching: TOR-365
static int by_table(const void *one, const void *other) {
    return table[*(const int *)one] - table[*(const int *)other]; // fails: bounds
}

static int by_value(const void *key, const void *element) {
    return (*(const int *)key > *(const int *)element) - (*(const int *)key < *(const int *)element);
}

static void sorting(void) {
    TRY { int all[3] = {0, 1, PICK(3, 4)}; qsort(all, 3, sizeof *all, by_table); }
    TRY { int all[3] = {9, 5, 1}; qsort(all, PICK(3, 4), sizeof *all, by_value); } // fails: bounds
    TRY { int all[3] = {9, 5, 1}; qsort(all, 3, sizeof *all, by_value); TAKES(all[0], 1); TAKES(all[2], 9); }
    TRY {
        int all[3] = {1, 5, 9}, key = INT(0, 9), *at = bsearch(&key, all, 3, sizeof *all, by_value);
        if (at) { SPANS(at - all, 0, 2); }
        TAKES(!at, 1);
    }
}

int main(void) {
    sorting();
    // case opening and handling streams: TOR-361
    TRY { FILE *f = fopen("a", "r"); if (PICK(f, 1)) fclose(f); } // fails: null
    TRY { FILE *f = popen("a", "r"); if (PICK(f, 1)) pclose(f); } // fails: null
    TRY { FILE *f = fdopen(0, "r"); if (PICK(f, 1)) feof(f); } // fails: null
    TRY { FILE *f = tmpfile(); if (PICK(f, 1)) ferror(f); } // fails: null
    TRY { WORD(word); fopen(word, "r"); } // fails: unterminated
    TRY clearerr(STREAM); // fails: null
    TRY fileno(STREAM); // fails: null
    TRY rewind(STREAM); // fails: null
    TRY fseek(STREAM, 0, SEEK_SET); // fails: null
    TRY ftell(STREAM); // fails: null
    SPANS(fflush(NULL), -1, 0);
    // case reading: TOR-362
    SPANS(getchar(), -1, 255); SPANS(fgetc(stdin), -1, 255); SPANS(getc(stdin), -1, 255);
    TRY ungetc('a', STREAM); // fails: null
    TRY { char line[8]; fgets(line, PICK(8, 9), stdin); } // fails: bounds
    TRY { char line[8]; if (fgets(line, 8, stdin)) { SPANS(strlen(line), 0, 7); } }
    TRY { char line[8]; if (fgets(line, 8, stdin) || PICK(0, 1)) return strlen(line) > 0; } // fails: uninitialized
    TRY { char line[999]; PICK((void)line, gets(line)); } // fails: bounds
    TRY { short all[4]; fread(all, 2, PICK(4, 5), stdin); } // fails: bounds
    TRY { short all[4] = {0}; SPANS(fread(all, 2, 4, stdin), 0, 4); fread(all, 2, 4, stdin); TAKES(all[3], -1); }
    // case writing: TOR-363
    TAKES(putchar('a'), EOF); TAKES(putc('a', stdout), 'a');
    TRY fputc('a', STREAM); // fails: null
    TRY { WORD(word); puts(word); } // fails: unterminated
    TRY { WORD(word); fputs(word, stdout); } // fails: unterminated
    TRY fwrite(table, 2, PICK(2, 3), stdout); // fails: bounds
    // case the environment: TOR-364
    TRY { char *text = getenv("A"); if (PICK(text, 1)) return *text; } // fails: null
    TRY { char *text = secure_getenv("A"), to[99]; if (text) PICK(strncpy(to, text, 99), strcpy(to, text)); } // fails: bounds
    TRY { char *text = PICK(table, strerror(1)); *text = 0; } // fails: read-only
    TAKES(strlen(strsignal(1)), 6);
    TRY { char to[8]; strerror_r(1, to, PICK(8, 9)); } // fails: bounds
    TRY { errno = 0; remove("a"); TAKES(errno, 2); TAKES(*__errno_location(), 2); }
    TRY { WORD(word); unsetenv(word); } // fails: unterminated
    TRY { WORD(word); rename("a", word); } // fails: unterminated
    TRY { WORD(word); setenv("a", word, 1); } // fails: unterminated
    TRY { WORD(word); system(word); } // fails: unterminated
    TRY { WORD(word); perror(word); } // fails: unterminated
    // case random numbers: TOR-326
    TRY { srand(1); srandom(1); srand48(1); }
    SPANS(rand(), 0, RAND_MAX); SPANS(random(), 0, 0x7fffffff); SPANS(lrand48(), 0, 0x7fffffff);
    TRY { unsigned seed = 1; SPANS(rand_r(&seed), 0, RAND_MAX); }
    TAKES(drand48(), 0); TAKES(drand48(), 1 - 0x1p-48); HOLDS(drand48() < 1);
    // case copies that truncate: TOR-318
    TRY { char to[4]; strlcpy(to, "abcdefgh", PICK(4, 5)); } // fails: bounds
    TRY { char to[4] = "a"; strlcat(to, "abcdefgh", PICK(4, 5)); } // fails: bounds
    TRY { char to[4]; EQUALS(strlcpy(to, "abcdefgh", 4), 8); }
    TRY { char to[4] = "a"; strlcat(to, EITHER("b", "bcdefgh"), 4); SPANS(strlen(to), 2, 3); }
    endings();
    return 0;
}
