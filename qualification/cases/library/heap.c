// options: --allow heap
#include <alloca.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include "case.h"

static char *obtained(size_t size) {
    char *block = malloc(size);
    if (!block) abort();
    return block;
}

int main(void) {
    // case the sizes of blocks: TOR-341
    TRY { char *p = malloc(8); if (p) p[INT(0, PICK(7, 8))] = 1; } // fails: bounds
    TRY { unsigned n = UINT(1, 900); char *p = malloc(n); if (p) p[n - PICK(1, 0)] = 1; } // fails: bounds
    TRY { char *p = malloc(UINT(8, 900)); if (p) p[PICK(7, 8)] = 1; } // fails: bounds
    TRY { int *p = calloc(3, sizeof *p); if (p) p[PICK(2, 3)] = 1; } // fails: bounds
    TRY { char *p = aligned_alloc(16, 32); if (p) p[PICK(31, 32)] = 1; } // fails: bounds
    TRY { char *p = memalign(16, 32); if (p) p[PICK(31, 32)] = 1; } // fails: bounds
    TRY { char *p = alloca(8); p[PICK(7, 8)] = 1; } // fails: bounds
    TRY { char *p = __builtin_alloca(8); p[PICK(7, 8)] = 1; } // fails: bounds
    // case failure and content: TOR-341
    TRY { char *p = malloc(8); if (PICK(p, 1)) *p = 1; } // fails: null
    TRY { char *p = calloc(8, 1); if (PICK(p, 1)) *p = 1; } // fails: null
    TRY { int *p = PICK(calloc(1, 4), malloc(4)); if (p) return *p; } // fails: uninitialized
    TRY { int *p = calloc(3, sizeof *p); if (p) { EQUALS(p[2], 0); } }
    // case blocks of one site: TOR-341
    TRY { char *old = obtained(2), *new = obtained(9); old[PICK(1, 2)] = new[8] = 1; } // fails: bounds
    TRY { char *all[3]; for (int i = 0; i < 3; i++) *(all[i] = obtained(1)) = 1; *all[0] = 9; TAKES(*all[1], 1); TAKES(*all[0], 9); }
    // case resizing: TOR-342
    TRY { char *p = realloc(obtained(9), 4); if (p) p[PICK(3, 4)] = 1; } // fails: bounds
    TRY { char *p = obtained(4), *q = realloc(p, 9); if (PICK(!q, q)) *p = 1; } // fails: dangling
    TRY { int *p = calloc(1, 4); if (p && (p = realloc(p, 8))) return p[PICK(0, 1)]; } // fails: uninitialized
    // case freeing: TOR-104 TOR-116 TOR-343
    TRY { char *p = obtained(4), *alias = p; free(PICK(NULL, p)); *alias = 1; } // fails: dangling
    TRY { char *p = obtained(4), *q = obtained(4); free(EITHER(q, PICK(q, p))); *p = 1; } // fails: dangling
    TRY { char *p = obtained(4); if (PICK(0, input())) free(p); free(p); } // fails: free
    TRY { char *p = obtained(4); free(p + INT(0, PICK(0, 1))); } // fails: free
    TRY { static char pool[4]; free(EITHER(NULL, PICK(NULL, pool))); } // fails: free
    // case duplicates: TOR-344
    TRY { char *p = strdup("abc"); if (p) p[PICK(3, 4)] = 1; } // fails: bounds
    TRY { char *p = strndup("abcdef", 3); if (p) p[PICK(3, 4)] = 1; } // fails: bounds
    TRY { char *p = strdup("abc"); if (PICK(p, 1)) *p = 1; } // fails: null
    return 0;
}
