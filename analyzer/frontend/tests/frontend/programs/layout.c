#include <stdalign.h>
#include <stdarg.h>
#include <stddef.h>
#include "show.h"

#define SHAPE(type) (SHOW(sizeof(type)), SHOW(__alignof__(type)))
#define PACK(how) _Pragma(#how)

typedef int __attribute__((aligned(1))) loose;
typedef short __attribute__((aligned(8))) strict;
typedef int __attribute__((mode(QI))) tiny;
typedef unsigned wide __attribute__((__mode__(__DI__)));
typedef float __attribute__((vector_size(16))) quad;

struct plain { char c; long long l; short s; };
struct __attribute__((packed)) before { char c; int i; };
struct after { char c; int i; } __attribute__ ( ( packed , aligned ( 2 ) ) );
__attribute__((packed)) struct misplaced { char c; int i; };
typedef struct { char c; int i; } on_typedef __attribute__((packed));
typedef struct { char c; } on_name __attribute__((aligned(8)));
struct members { char c; int i __attribute__((packed)); char d; alignas(16) char e; _Alignas(long long) char f; };
struct shared { char c; __attribute__((aligned(4))) char d, e; char f, g __attribute__((aligned(8))); };
struct by_typedef { char c; loose l; strict s; char *__attribute__((aligned(16))) p; };
struct unnamed { char c; int : 3 __attribute__((aligned(4))); char d; long long : 0; char e; };
struct flexible { char c; long long tail[]; };
struct zero { char c; int none[0]; };
struct empty {};
struct nested { char c; union { short s; struct { char x; int y; }; }; struct plain inner[2]; };
struct atomic { char c; _Atomic struct { char b[4]; } word; _Atomic(long long) l; };
enum __attribute__((packed)) byte { BYTE = 255 };
enum half { HALF = -129 } __attribute__((packed));

#pragma pack(push, 2)
struct two { char c; int i; };
#pragma pack(push, outer, 1)
#pragma pack(push)
struct one { char c; int i __attribute__((aligned(8))); };
#pragma pack(pop, outer)
struct two_again { char c; long long l; };
#pragma pack(pop)
struct natural { char c; int i; };
struct late { char c; int i; PACK(pack(1)) }; PACK(pack())
PACK(pack(4)) struct four { char c; double d; }; PACK(pack(0))

static char aligned_object[3] __attribute__((aligned));

int main(void)
{
    SHAPE(struct plain); SHAPE(struct before); SHAPE(struct after); SHAPE(struct misplaced); SHAPE(on_typedef);
    SHAPE(on_name); SHAPE(struct members); SHAPE(struct shared); SHAPE(struct by_typedef); SHAPE(struct unnamed);
    SHAPE(struct flexible); SHAPE(struct zero); SHAPE(struct empty); SHAPE(struct nested); SHAPE(struct atomic);
    SHAPE(enum byte); SHAPE(enum half); SHAPE(tiny); SHAPE(wide); SHAPE(loose[3]); SHAPE(double _Complex); SHOW(sizeof(quad));
    SHAPE(struct two); SHAPE(struct one); SHAPE(struct two_again); SHAPE(struct natural); SHAPE(struct late); SHAPE(struct four);
    SHOW(offsetof(struct members, d)); SHOW(offsetof(struct members, f)); SHOW(offsetof(struct shared, e));
    SHOW(offsetof(struct by_typedef, l)); SHOW(offsetof(struct unnamed, e)); SHOW(offsetof(struct nested, y));
    SHOW(offsetof(struct nested, inner[1].s)); SHOW(offsetof(struct flexible, tail[2])); SHOW(offsetof(struct atomic, word));
    SHOW(__alignof__(((struct before *)0)->i)); SHOW(__alignof__ aligned_object); SHAPE(void); SHOW(sizeof main);
    for (int i = 0; i < 2; i++) SHOW(offsetof(struct nested, inner[i].l));
}
