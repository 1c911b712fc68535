#include <string.h>
#include "case.h"

struct pair { short first[2], second[2]; };
static const int limits[2] = {1, 2};
static int table[10], *kept;

static int *own_local(int keep) {
    static int lasting;
    int local = 0, *address = &local;
    return keep ? &lasting : address;
}

static void keep(int *pointer) {
    kept = pointer;
}

int main(void) {
    // case both ends of an array: TOR-101
    TRY table[INT(0, PICK(9, 10))] = 1; // fails: bounds
    TRY table[INT(PICK(0, -1), 9)] = 1; // fails: bounds
    TRY return table[INT(0, PICK(9, 10))]; // fails: bounds
    TRY return table[INT(PICK(0, -1), 9)]; // fails: bounds
    TRY table[PICK(9, 10)] = 1; // error: bounds
    TRY table[EITHER(0, PICK(9, 0x40000000))] = 1; // fails: bounds
    TRY table[UWIDE(0, 1) * PICK(9, 0x100000000)] = 1; // fails: bounds
    // case the last byte of a wide access: TOR-101
    TRY { _Alignas(4) char bytes[PICK(8, 7)]; *(int *)(bytes + 4 * INT(0, 1)) = 1; } // fails: bounds
    TRY { char bytes[8], *end = bytes + 8; end[INT(-8, PICK(-1, 0))] = 1; } // fails: bounds
    TRY { char bytes[8], *end = bytes + 8; *(end - INT(1, PICK(8, 9))) = 1; } // fails: bounds
    TRY { char large[9], small[8]; EITHER(large, small)[PICK(7, 8)] = 1; } // fails: bounds
    TRY { char small[8], large[9]; EITHER(small, large)[PICK(7, 8)] = 1; } // fails: bounds
    TRY { struct pair all[2], one = {{0}}; all[INT(0, PICK(1, 2))] = one; } // fails: bounds
    TRY return "abc"[INT(0, PICK(3, 4))]; // fails: bounds
    // case an array of variable length: TOR-101
    TRY { int n = INT(1, 100); char row[n]; row[n - PICK(1, 0)] = 1; } // fails: bounds
    TRY { char row[INT(PICK(1, 0), 9)]; } // fails: bounds
    // case members and rows: TOR-102
    TRY { struct pair pair; pair.first[INT(0, PICK(1, 2))] = 1; } // fails: subobject
    TRY { struct pair pair; pair.second[INT(PICK(0, -1), 1)] = 1; } // fails: subobject
    TRY { int grid[3][4]; grid[1][INT(0, PICK(3, 4))] = 1; } // fails: subobject
    TRY { int grid[3][4], *row = grid[1]; row[INT(0, PICK(3, 4))] = 1; } // fails: subobject
    TRY { int grid[3][4], *row = grid[1]; row[INT(PICK(0, -1), 3)] = 1; } // fails: subobject
    TRY { struct pair pair; memset(pair.first, 0, PICK(4, 5)); } // fails: subobject
    TRY { struct pair pair; short *first = pair.first; PICK(((struct pair *)first)->second[0], first[2]) = 1; } // fails: subobject
    // case null: TOR-103
    TRY { int *p = EITHER(table, NULL); if (PICK(p, 1)) *p = 1; } // fails: null
    TRY { int *p = EITHER(table, NULL); if (p PICK(!=, ==) NULL) return *p; } // fails: null
    TRY { struct pair pair, *p = PICK(&pair, NULL); p->second[1] = 1; } // error: null
    TRY { static int *zeroed; PICK(zeroed = table, (void)0); *zeroed = 1; } // fails: null
    // case objects that have ended: TOR-104
    TRY return *own_local(PICK(1, 0)); // fails: dangling
    TRY { int outer = 1, *p; { int inner = 1; p = PICK(&outer, &inner); } return *p; } // fails: dangling
    TRY { int outer = 1; { int inner = 1; keep(PICK(&outer, &inner)); } *kept = 1; } // fails: dangling
    TRY { int outer, *p = &outer; for (int i = 0; i < 2; i++) { int inner; *p = 1; p = PICK(p, &inner); } } // fails: dangling
    // case alignment: TOR-105
    TRY { _Alignas(8) char bytes[16]; *(int *)(bytes + INT(0, 2) * PICK(4, 2)) = 1; } // fails: alignment
    TRY { _Alignas(8) char bytes[16]; *(long long *)(bytes + PICK(8, 4)) = 1; } // fails: alignment
    TRY { _Alignas(PICK(2, 1)) char bytes[4]; *(short *)bytes = 1; } // fails: alignment
    // case constants and literals: TOR-106
    TRY { int *p = EITHER(table, PICK(table, (int *)limits)); *p = 1; } // fails: read-only
    TRY { char own[] = "abc", *text = PICK(own, "abc"); text[0] = 'x'; } // fails: read-only
    TRY memset(PICK(table, (int *)limits), 0, sizeof limits); // fails: read-only
    // case terminators: TOR-107
    TRY { char text[3] = PICK("ab", "abc"); return strlen(text) > 0; } // fails: unterminated
    TRY { char text[4] = "abc"; text[INT(0, PICK(2, 3))] = 'x'; return strlen(text) > 0; } // fails: unterminated
    TRY { char text[4] = "abc"; text[3] = (char)INT(0, PICK(0, 1)); return strlen(text) > 0; } // fails: unterminated
    TRY { char text[4] = {'a', 0, 'b', 'c'}; return strlen(text + INT(0, PICK(1, 2))) > 0; } // fails: unterminated
    TRY { struct { char name[2], zero; } it = {PICK("a", "ab"), 0}; return strlen(it.name) > 0; } // fails: unterminated
    TRY { union { char text[4]; short half[2]; } it = {"abc"}; it.half[PICK(0, 1)] = 0x101; return strlen(it.text) > 0; } // fails: unterminated
    // case overlap: TOR-108
    TRY { char bytes[12] = {0}; memcpy(bytes, bytes + INT(PICK(4, 3), 8), 4); } // fails: overlap
    TRY { char bytes[12] = {0}; memcpy(bytes + INT(PICK(4, 3), 8), bytes, 4); } // fails: overlap
    TRY { char text[12] = "abc"; strcpy(text + PICK(4, 3), text); } // fails: overlap
    TRY { struct pair all[2] = {0}; all[0] = *(struct pair *)((char *)all + PICK(8, 6)); } // fails: overlap
    // case values that were never set: TOR-109
    TRY { int x; if (PICK(1, input())) x = 1; return x; } // fails: uninitialized
    TRY { int a[4]; for (int i = 0; i < PICK(4, 3); i++) a[i] = 1; return a[INT(0, 3)]; } // fails: uninitialized
    TRY { int a[900], n = INT(1, 900); for (int i = 0; i < n; i++) a[i] = 1; return a[n - PICK(1, 0)]; } // fails: uninitialized
    TRY { int a[900]; for (int i = PICK(0, 1); i < 900; i++) a[i] = 1; return a[INT(0, 899)]; } // fails: uninitialized
    TRY { int a[2]; a[INT(0, PICK(0, 1))] = 1; return a[0]; } // fails: uninitialized
    TRY { struct pair one, copy; one.first[0] = 1; copy = one; return copy.first[PICK(0, 1)]; } // fails: uninitialized
    TRY { int x; memset(&x, 0, PICK(4, 3)); return x; } // fails: uninitialized
    TRY for (int i = 0; i < 2; i++) { int x; if (PICK(1, i == 0)) x = 1; table[0] = x; } // fails: uninitialized
    // case pointers into different objects: TOR-114
    TRY { char a[2], b[2]; return a < EITHER(a + 1, PICK(a, b)); } // fails: pointer-relation
    TRY { char a[2], b[2]; return (int)(a + 2 - PICK(a, b)); } // fails: pointer-relation
    return 0;
}
