#include "show.h"

typedef int plain;
typedef signed int explicit;
enum mode { OFF, ON = 3 };

struct fields {
    unsigned small : 3; int negative : 4; signed sure : 4; plain by_name : 2; explicit by_signed_name : 2;
    unsigned : 0; unsigned byte : 8; unsigned almost : 31; unsigned whole : 32; _Bool truth : 1; enum mode mode : 2;
    unsigned long long wide : 40; signed long long signed_wide : 33; unsigned long long word : 32; unsigned char tiny : 2;
};
struct __attribute__((packed)) straddling { unsigned a : 5, b : 30; signed c : 13; };
union overlay { unsigned all; struct { unsigned low : 4, middle : 9; } parts; unsigned alone : 5; };

static struct fields fixed = {9, -3, .byte = 511, .truth = 2, .mode = ON, .wide = -1, .tiny = 1.9};
static struct straddling packed = {1, 0x2aaaaaaa, -2};

int main(void)
{
    int seven = 7;
    struct fields f = {seven + 2, -seven, seven, .byte = seven * 100, .truth = seven - 1, .wide = -seven}, *p = &f;
    struct straddling table[2] = {{seven}, {.c = -seven}};
    union overlay u = {0};

    BYTES(fixed); BYTES(packed); BYTES(table); SHOW(f.small); SHOW(f.negative); SHOW(f.byte); SHOW(f.truth); SHOW(f.wide);
    TYPED(f.small - 8); TYPED(f.byte - 300); TYPED(f.almost - 1); TYPED(f.whole - 1); TYPED(f.word - 1); TYPED(-f.tiny);
    SHOW(f.small = 13); SHOW(f.negative = 9); SHOW(f.sure = 9); SHOW(f.by_name = 3); SHOW(f.by_signed_name = 3);
    SHOW((f.small = 1) - 2); SHOW((0, f.small) - 2); SHOW((seven ? f.small : f.byte) - 2); SHOW(f.small++ - 2);
    f.small = 7; SHOW(p->small++); SHOW(p->small); SHOW(--p->small); SHOW(p->small += 3); SHOW(p->small /= -1);
    f.sure = 7; SHOW(++f.sure); SHOW(f.sure--); SHOW(f.sure); f.byte = 255; SHOW(f.byte++); SHOW(f.byte); SHOW(f.byte -= 1);
    f.truth = 4; SHOW(f.truth); f.truth ^= 1; SHOW(f.truth); f.truth--; SHOW(f.truth); f.mode = ON; SHOW(f.mode - 4);
    f.wide = -1; SHOW(f.wide + 1); SHOW(f.wide + 1ULL); SHOW(f.wide << 8); SHOW(~f.wide); SHOW(-f.wide); SHOW(f.wide == -1);
    SHOW(f.wide++); SHOW(f.wide); f.signed_wide = 1LL << 32; SHOW(f.signed_wide); SHOW(f.signed_wide >> 1); SHOW(f.wide - 1 > 0);
    f.small = 2.9; SHOW(f.small); f.small *= 1.6; SHOW(f.small); SHOW(f.small * 0.5 == 1.5); f.negative = f.byte; SHOW(f.negative);
    switch (f.small) { case -1: SHOW(0); break; case 3: SHOW(1); }
    u.parts.middle = 0x1a5; u.parts.low = 3; SHOW(u.all); SHOW(u.alone); packed.b >>= 1; packed.c--; BYTES(packed);
}
