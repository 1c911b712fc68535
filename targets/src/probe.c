/* Compiled but never run: the facts are bytes of the object file, after a marker. Their order is that of probe.rs. */
#define SHAPE(type) sizeof(type), __alignof__(type)
#define SAME(left, right) __builtin_types_compatible_p(__typeof__(left), __typeof__(right))

enum small { SMALL };
struct one { char c; };
struct pair { char c; int i; };
struct limited { char c __attribute__((aligned(64))); };
struct separated { char c; long long : 0; } __attribute__((packed));
struct mixed { char a; int b : 9; short c : 9; char : 0; long long d : 41; char e : 1; unsigned : 3; double f; };

extern struct { int plain : sizeof(int) * 8; } fields;
extern __builtin_va_list list;

__attribute__((used)) const unsigned char facts[] = {
    '<', 'f', 'a', 'c', 't', 's', '>',
    SHAPE(short), SHAPE(int), SHAPE(long), SHAPE(long long), SHAPE(void *),
    SHAPE(float), SHAPE(double), SHAPE(long double), SHAPE(__builtin_va_list), SHAPE(struct mixed),
    (char)-1 < 0,
    SAME(fields.plain + 0, 0),
    sizeof(enum small) < sizeof(int),
    !SAME(list, ((void)0, list)),
    __alignof__(struct separated) > 1,
    sizeof(struct pair) == 1 + sizeof(int),
    __alignof__(struct limited),
    __alignof__(struct one),
};
