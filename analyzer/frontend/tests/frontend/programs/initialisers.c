#include <stddef.h>
#include "show.h"

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int whole; char bytes[4]; }; struct { short a, b; }; };
struct packet { int length; short data[]; };
union either { char first; int second; struct point third; };

static int implied[] = {1, [4] = 5, 6, [1] = 2};
static int flat[2][3] = {1, 2, 3, 4}, ragged[][2] = {{1}, 2, 3, [3][1] = 4}, scalar = {7}, nothing[2] = {};
static char exact[3] = "abc", roomy[6] = {"ab"}, rows[][3] = {"a", {"bc"}, {'d'}, 'e', 'f'}, counted[] = "xy";
static struct shape elided = {"ab", 1, 2, 3, 4, 5, 6, 7}, named = {.b = 1, .corners[1].y = 2, 3, .name[2] = 'z', .a = 4};
static struct shape replaced = {.corners[0] = {1, 2}, .corners[0] = {.y = 3}, .name = "abc", .name[1] = 'x'};
static struct shape kept = {.corners = {{1, 2}, {3, 4}}, .corners[1].x = 9, .whole = -1, .bytes[1] = 2};
static union either unions[] = {{1}, {.second = -1, .first = 2}, {.third.x = 3, .third.y = 4}, 5};
static struct packet packet = {2, {10, 0, 0}};
static int ranges[2][4] = {[0 ... 1][1 ... 2] = 7, 8, [0][2] = 1};
static struct point old_style[] = {[1] {y: 2}, [2 ... 3] = {5}}, from_literal = (struct point){8, 9};
static const struct point origin = {3, 4};
static struct point copies[] = {origin, {origin.y}};
static const int five = 5;
static int folded[] = {five * 2, "abc"[1], sizeof implied, &implied[3] - implied, (size_t)&((struct shape *)0)->corners[1].y};
static int *pointers[] = {implied, &implied[4], flat[1] + 0, &named.corners[1].y, (int[]){1, 2} + 1, 1 ? &scalar : 0};
static const char *const words[] = {"one", "two" + 1, &"three"[2], rows[1]};
static unsigned long address = (unsigned long)&implied[1] + sizeof(int);
static double reals[] = {1, -0.0, 1.0 / 3, 1e300 * 1e300};
static int twice(int value) { return 2 * value; }
static int (*const functions[])(int) = {twice, &twice, 0};
static struct ring { struct ring *next; } ring[2] = {{ring + 1}, {&ring[0]}};
static wchar_t wide[] = L"ab";
static short filled[2000] = {[1 ... 1500] = -2, [7] = 3, [9 ... 1200] = 0, [1400 ... 1999] = 1};
static int excess[1] = {1, 2};

int main(void)
{
    int n = 0;
    struct point point = {1, 2};

    BYTES(implied); BYTES(flat); BYTES(ragged); SHOW(scalar); BYTES(nothing); BYTES(exact); BYTES(roomy); BYTES(rows);
    BYTES(counted); BYTES(elided); BYTES(named); BYTES(replaced); BYTES(kept); BYTES(unions); SHOW(packet.data[2]);
    SHOW(sizeof packet); BYTES(ranges); BYTES(old_style); BYTES(from_literal); BYTES(copies); BYTES(folded); BYTES(reals);
    for (int i = 0; i < 6; i++) SHOW(*pointers[i]);
    for (int i = 0; i < 4; i++) TEXT(words[i]);
    SHOW(*(int *)address); SHOW(functions[1](4)); SHOW(!functions[2]); SHOW(ring->next->next == ring); BYTES(wide); BYTES(excess);

    BYTES(filled);
    for (int round = 0; round < 2; round++) {
        int zeroed[4] = {round}, once[3] = {[0 ... 2] = ++n}, *literal = (int[2]){round};
        char text[8] = "hi", tight[2] = "hi", empty[] = "";
        struct shape local = {"x", {point, [1].y = n}, .b = round}, whole = {.corners = point, n};
        static int persistent = 5;
        union either one = {.third = point};
        void *self = &self;

        BYTES(zeroed); BYTES(once); SHOW(literal[1]); BYTES(text); BYTES(tight); BYTES(empty); BYTES(local); BYTES(whole);
        SHOW(persistent++); BYTES(one); SHOW(self == &self); SHOW(sizeof (char[]){1, 2, 3});
        zeroed[3] = literal[1] = text[7] = local.a = 9;
    }
}
