#include <float.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#include "show.h"

enum small { LOW, HIGH = 200 };
enum negative { BELOW = -1, ABOVE = 100 };
enum large { TOP = 0x80000000u, AFTER_TOP };
enum wide { FAR = 1LL << 40, NEAR = 1 };
enum { SIGN_BIT = 1 << 31, ROUNDED = (int)2.9, CHOSEN = 0 ? 1 / 0 : 3, SHORT_CUT = 0 && 1 / 0 };

static long long bits_of(double value) { union { double d; long long bits; } u = {value}; return u.bits; }
static signed char narrow(int value) { return value; }
static int take(unsigned char byte, _Bool truth, float real) { return byte + truth + real; }

int main(void)
{
    signed char sc = -100; unsigned char uc = 200; char c = 200; short s = -30000; unsigned short us = 65535;
    int i = -7; unsigned u = 3; long l = -1; long long ll = -5; unsigned long long ull = 1; _Bool b = 256;
    float f = 0.1f; double d = 0.1; enum small e = HIGH; enum negative n = BELOW; int *p = &i;

    TYPED(sc + uc); TYPED(c); TYPED(s * 2); TYPED(us + 1); TYPED(-us); TYPED(~uc); TYPED(+c); TYPED(!ll);
    TYPED(i + u); TYPED(l + u); TYPED(ll + u); TYPED(i + ull); TYPED(i / 2); TYPED(i % 2); TYPED(i / u); TYPED(i >> 1);
    TYPED(uc << ll + 8); TYPED(u << 31); TYPED(ull << 63); TYPED(i < u); TYPED(l < u); TYPED(ll < u); TYPED(sc == 156);
    TYPED(b ? sc : uc); TYPED(b ? i : u); TYPED(b ? u : ll); TYPED((0, sc)); TYPED(b + b); TYPED(e); TYPED(e - 300); TYPED(n);
    TYPED(TOP); TYPED(AFTER_TOP); TYPED(FAR); TYPED(NEAR); TYPED(SIGN_BIT); SHOW(ROUNDED + CHOSEN + SHORT_CUT);
    TYPED(2147483647); TYPED(2147483648); TYPED(0x80000000); TYPED(0xffffffffL); TYPED(4294967296u); TYPED(-2147483648);
    TYPED(0x8000000000000000); TYPED(017); TYPED(0b101); TYPED(1ul); TYPED(1LLU); TYPED(sizeof i); TYPED(p - p);
    TYPED('a'); TYPED('\377'); TYPED('ab'); TYPED('\xff\1'); TYPED('\e'); TYPED(L'\xfff'); TYPED(u'é'); TYPED(U'\U0001F600');
    BYTES("a\0b\x41\101\n" "1é\u00e9"); BYTES(L"é" "x"); BYTES(u"\U0001F600"); BYTES(U"z"); BYTES(u8"é");
    TYPED(CHAR_MIN); TYPED(UINT_MAX); TYPED(LLONG_MIN); TYPED(INT32_MIN); TYPED(UINT64_C(1)); TYPED(SIZE_MAX); TYPED(UINT8_MAX);

    SHOW(uc += 100); SHOW(sc -= 100); SHOW(us *= 2); SHOW(s /= -1); SHOW(uc >>= 1); SHOW(uc <<= 7); SHOW(u -= 4);
    SHOW(i /= 2u); i = 7; SHOW(i *= 1.5); SHOW(i /= 0.5f); SHOW(uc = 300); SHOW(sc = uc = 255); SHOW(i %= ll);
    SHOW(b = 0.5); SHOW(b++); SHOW(b); SHOW(--b); SHOW(--b); SHOW(b += 2); SHOW(b = p); SHOW(b &= 2); SHOW((_Bool)(1LL << 40));
    uc = 255; SHOW(++uc); SHOW(uc--); SHOW(uc); sc = 127; SHOW(++sc); SHOW(narrow(200)); SHOW(take(257, 4, 16777217));
    SHOW((char)256 ? 1 : 2); i = 256; SHOW((char)i ? 1 : 2); SHOW((unsigned char)i || 0); SHOW((int)d ? 1 : 2); SHOW(d ? 1 : 2);

    SHOW(bits_of(f)); SHOW(bits_of(f + d)); SHOW(bits_of(f * f)); SHOW(f == 0.1); SHOW(bits_of(1 / 3.0f)); SHOW(sizeof 1.0);
    SHOW(bits_of(0x1.8p1)); SHOW(bits_of(0x1.000001p0f)); SHOW(bits_of(1e-45f)); SHOW(bits_of(-0.0)); SHOW(bits_of(.5e+1));
    SHOW(bits_of((float)0x1000001000000001LL)); ll = 0x1000001000000001; SHOW(bits_of((float)ll)); SHOW(bits_of(ull - 2));
    SHOW(bits_of(FLT_MAX)); SHOW(bits_of(DBL_MIN)); SHOW(bits_of(DBL_EPSILON)); SHOW(bits_of(f++)); SHOW(bits_of(f += d));
    SHOW((int)-2.9); d = -2.9; SHOW((int)d); SHOW((unsigned char)(d + 2)); SHOW(!-0.0); SHOW(bits_of(b ? 1 : f));
    SHOW((uintptr_t)(char *)-1); SHOW((int)(char *)0x80000000); SHOW((size_t)((int *)8 + 2)); SHOW((int *)16 - (int *)4);
    SHOW((char *)(p + 1) - (char *)p); SHOW(p + 1 > p); SHOW(p != NULL); SHOW(sizeof *(b ? p : NULL)); SHOW(0[p]);
}
