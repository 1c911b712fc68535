#include "linkage.h"

struct wire wire = {1, -2, 5, 1234};
__attribute__((section("calibration"))) const short gains[3] = {7, -8};
static __thread int own = 4;
static int started;

__attribute__((constructor)) static void start(void) {
    started = 1;
}

__attribute__((weak)) int overridden(void) {
    return 1;
}

__attribute__((section("fast_code"), noinline)) struct vector add(struct vector one, struct vector other) {
    return (struct vector){one.x + other.x, one.y + other.y, one.z + other.z};
}

int sum(const int *values, int count) {
    return count ? values[0] + sum(values + 1, count - 1) : 0;
}

static void say(const char *format, ...) {
    va_list list;
    va_start(list, format);
    show(format, list);
    va_end(list);
}

static int by_assembly(int value) {
    int result, in_memory = 30;
#ifdef __arm__
    __asm__("ldr %[out], %[slot]\n\tadd %[out], %[out], %[in]" : [out] "=&r"(result) : [in] "r"(value), [slot] "m"(in_memory));
    __asm__ volatile("adds %0, %0, %1" : "+r"(result) : "I"(2) : "cc");
#else
    __asm__("lwz %[out], %[slot]\n\tadd %[out], %[out], %[in]" : [out] "=&r"(result) : [in] "r"(value), [slot] "m"(in_memory));
    __asm__ volatile("addi %0, %0, %1" : "+b"(result) : "I"(2) : "cc");
#endif
    __asm__ volatile("nop");
    return result;
}

int main(void) {
    struct vector vector = scale((struct vector){1, 2, 3}, 1.5f);
    struct mixed mixed = tagged(1, (struct mixed){'a', 2.25}, (struct tiny){{1, 2, 3}});
    say("%g %g %g %c %g\n", vector.x, vector.y, vector.z, mixed.tag, mixed.value);
    wire.count += 3;
    call_back();
    errno = 0;
    strtol("99999999999999999999", 0, 10);
    fprintf(stdout, "%d %d %d %d %d\n", errno == ERANGE, started, own, by_assembly(10), absent ? absent() : -1);
    printf("%d %d %d\n", counted(), renamed(), overridden());
    return 0;
}
