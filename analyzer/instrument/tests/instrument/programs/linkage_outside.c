#include "linkage.h"

struct vector scale(struct vector vector, float by) {
    return (struct vector){vector.x * by, vector.y * by, vector.z * by};
}

struct mixed tagged(int padding, struct mixed mixed, struct tiny tiny) {
    return (struct mixed){mixed.tag + tiny.bytes[2], mixed.value + padding};
}

void show(const char *format, va_list list) {
    vprintf(format, list);
}

void call_back(void) {
    struct vector vector = add((struct vector){1, 2, 3}, (struct vector){10, 20, 30});
    printf("%g %g %d\n", vector.x, vector.z, sum((int[]){1, 2, 3}, 3));
    printf("%d %d %d %d %d %d\n", wire.kind, wire.length, wire.mode, wire.count, gains[1], gains[2]);
}

int renamed(void) {
    return 5;
}

int overridden(void) {
    return 2;
}
