// executed
#include "case.h"

static int level;

static void set_perhaps(int value) { if (input()) level = value; }

int main(void) {
    // case relations between variables: TOR-234
    TRY { int x = INT(0, 500), gap = INT(1, 3), y = x + gap; SPANS(y - x, 1, 3); }
    TRY { int x = INT(0, 50), y = INT(0, 50); if (x < y) { SPANS(y - x, 1, 50); } else { SPANS(x - y, 0, 50); } }
    TRY { int x = INT(0, 50), y = INT(0, 50); if (x + y <= 60) { SPANS(x + y, 0, 60); TAKES(x, 50); } }
    TRY { int x = INT(0, 500), y = EITHER(x + 1, x - 2); SPANS(y - x, -2, 1); }
    TRY { int n = INT(0, 300), i = 0, j = 0; while (i < n) { i++; j += 2; } EQUALS(j - 2 * n, 0); }
    TRY { int n = INT(0, 300), i = 0, j = n; while (i < n) { i++; j--; } EQUALS(j, 0); }
    TRY { int x = INT(0, 500), y = x; x++; EQUALS(x - y, 1); }
    TRY { int x = INT(0, 500), y = x, *p = EITHER(&x, &y); *p = 0; TAKES(x - y, 500); TAKES(x - y, -500); }
    TRY { int x = INT(0, 500), y = x; level = x; set_perhaps(0); TAKES(y - level, 500); }
    TRY { unsigned char x = (unsigned char)INT(0, 255), y = x + 1; TAKES(y - x, -255); TAKES(y - x, 1); }
    TRY { int x = INT(-50, 50), half = x / 2; TAKES(x - 2 * half, -1); TAKES(x - 2 * half, 1); }
    return 0;
}
