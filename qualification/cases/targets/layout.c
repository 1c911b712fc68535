// options: --target cortex-m0 -DABI=ARM_EABI
// options: --target cortex-m3 -DABI=ARM_EABI
// options: --target cortex-m4 -DABI=ARM_EABI
// options: --target cortex-m4f -DABI=ARM_EABI
// options: --target cortex-m7 -DABI=ARM_EABI
// options: --target cortex-r4 -DABI=ARM_EABI
// options: --target cortex-r5 -DABI=ARM_EABI
// options: --target cortex-a9 -DABI=ARM_EABI
// options: --target stm32f4 -DABI=ARM_EABI
// options: --target zynq-7000 -DABI=ARM_EABI
// options: --target tms570 -DABI=ARM_EABI_BIG
// options: --target cortex-a9-linux -DABI=ARM_LINUX
// options: --target arm7tdmi-apcs -DABI=ARM_APCS
// options: --target cortex-a53 -DABI=ARM_64
// options: --target powerpc-750 -DABI=POWERPC_EABI
// options: --target e200 -DABI=POWERPC_EABI
// options: --target e500 -DABI=POWERPC_EABI
// options: --target mpc5554 -DABI=POWERPC_EABI
// options: --target mpc5777 -DABI=POWERPC_EABI
// options: --target p2020 -DABI=POWERPC_EABI
// options: --target e6500 -DABI=POWERPC_64
#include <float.h>
#include <stdarg.h>
#include <wchar.h>
#include "case.h"

/* What each ABI says, as its compiler does: whether it is big-endian; the size of a pointer and of a small enumeration;
   the alignment of `long long`; the size and precision of `long double`; the least size of a struct; the size of
   `va_list`; the greatest alignment; the sizes of `struct unnamed` below and of `int_fast8_t`; whether `wchar_t` is signed. */
#define ARM_EABI     (0, 4, 1, 8, 8, 53, 1, 4, 8, 4, 4, 0)
#define ARM_EABI_BIG (1, 4, 1, 8, 8, 53, 1, 4, 8, 4, 4, 0)
#define ARM_LINUX    (0, 4, 4, 8, 8, 53, 1, 4, 8, 4, 1, 0)
#define ARM_APCS     (0, 4, 4, 4, 8, 53, 4, 4, 4, 4, 4, 1)
#define ARM_64       (0, 8, 4, 8, 16, 113, 1, 32, 16, 4, 1, 0)
#define POWERPC_EABI (1, 4, 4, 8, 16, 106, 1, 12, 16, 2, 1, 1)
#define POWERPC_64   (1, 8, 4, 8, 16, 106, 1, 8, 16, 2, 1, 1)

#define FACTS(...) {__VA_ARGS__}
#define OF(abi) FACTS abi
static const struct {
    int big, word, enumeration, wide_align, long_double, digits, record, list, biggest, unnamed, fast, signed_wchar;
} abi = OF(ABI);

struct unnamed { char first; int : 4; };
struct mixed { char first; long long wide; short last; };
struct __attribute__((packed)) packed { char first; int word; };
#pragma pack(push, 2)
struct limited { char first; int word; };
#pragma pack(pop)
struct __attribute__((aligned)) biggest { char first; };
enum small { ONLY };

int main(void) {
    // case sizes and alignments: TOR-401
    EQUALS(sizeof(short), 2); EQUALS(sizeof(int), 4); EQUALS(sizeof(long long), 8);
    EQUALS(sizeof(float), 4); EQUALS(sizeof(double), 8);
    EQUALS(sizeof(long), abi.word); EQUALS(sizeof(void *), abi.word);
    EQUALS(_Alignof(long long), abi.wide_align); EQUALS(_Alignof(double), abi.wide_align);
    EQUALS(sizeof(long double), abi.long_double); EQUALS(LDBL_MANT_DIG, abi.digits);
    EQUALS(sizeof(va_list), abi.list);
    EQUALS(_Alignof(struct biggest), abi.biggest);
    // case the types of the library: TOR-402
    EQUALS(sizeof(size_t), abi.word); EQUALS(sizeof(ptrdiff_t), abi.word); EQUALS(sizeof(intptr_t), abi.word);
    EQUALS(sizeof(int32_t), 4); EQUALS(sizeof(int64_t), 8); EQUALS(sizeof(int_fast8_t), abi.fast);
    EQUALS(sizeof(wchar_t), 4); EQUALS((wchar_t)-1 < 0, abi.signed_wchar); EQUALS(sizeof(wint_t), 4);
    TAKES((unsigned long)INT(-1, 0) > UINT_MAX, abi.word == 8);
    // case characters and enumerations: TOR-403
    SPANS((char)input(), 0, 255);
    EQUALS(sizeof(enum small), abi.enumeration);
    // case the order of bytes and bits: TOR-404
    TRY { union { unsigned word; unsigned char bytes[4]; } u = {0x01020304}; EQUALS(u.bytes[0], abi.big ? 1 : 4); }
    TRY { union { unsigned word; unsigned char bytes[4]; } u = {0}; u.bytes[3] = 1; EQUALS(u.word, abi.big ? 1 : 1 << 24); }
    TRY { union { unsigned word; struct { unsigned first : 3; }; } u = {0}; u.first = 1; EQUALS(u.word, abi.big ? 1 << 29 : 1); }
    // case the layout of structs: TOR-405
    EQUALS(offsetof(struct mixed, wide), abi.wide_align); EQUALS(sizeof(struct mixed), 8 + 2 * abi.wide_align);
    EQUALS(sizeof(struct { char only; }), abi.record);
    EQUALS(sizeof(struct unnamed), abi.unnamed);
    EQUALS(offsetof(struct packed, word), 1); EQUALS(offsetof(struct limited, word), 2);
    TRY { struct { int plain : 2; } it = {-1}; EQUALS(it.plain, -1); }
    return 0;
}
