#include "show.h"

#define MAX(a, b) ({ __auto_type first = (a); __typeof__(b) second = (b); first > second ? first : second; })
#define FIND(array, wanted) ({ __label__ found; int at; for (at = 0;; at++) if (array[at] == wanted) goto found; found: at; })

__asm__("");
static int started, original = 6;
static void start(void) __attribute__((constructor));
static void start(void) { started = 1; }
__attribute__((constructor(200))) static void earlier(void) { started = 2; }
static void release(int *resource) { SHOW(*resource); }
int real(int value) { return value + 1; }
int other_name(int) __attribute__((weak, alias("real")));
static int local_name(int) __attribute__((alias("real")));
int by_label(int) __asm__("real");
extern int same_object __attribute__((alias("original")));
#pragma weak by_pragma = real
int by_pragma(int);
union number { int whole; float real; };
typedef union { int *ints; char *chars; } any_pointer __attribute__((transparent_union));
static int first_int(any_pointer pointer) { return *pointer.ints; }
enum __attribute__((unused)) state { IDLE __attribute__((deprecated)) = 2, BUSY, } __attribute__((unused));

static int guarded(int early)
{
    int a __attribute__((cleanup(release))) = 1;
    for (int i = 0; i < 3; i++) {
        if (i == 0) continue;
        __attribute__((cleanup(release))) int b = 10 + i, c = 20 + i;
        if (early) return a++;
        if (i == 2) break;
    }
    return 0;
}

static int interpret(const char *code)
{
    static void *const steps[] = {&&stop, &&increment, &&twice};
    int value = 0;
    goto *steps[*code++];
increment: __attribute__((unused)) value++; goto *steps[*code++];
twice: value *= 2; goto *(*code++ ? &&increment : &&stop);
stop: return value;
}

int main(void)
{
    int values[] = {4, 0, 9}, i = 0;
    void *raw = values;
    int nested(int value) { return value * 3; }

    SHOW(started); SHOW(MAX(values[i++], MAX(2, 3))); SHOW(i); SHOW(FIND(values, 9) + FIND(values, 0)); ({ ; }); ({ i++; });
    SHOW(({ struct { int a, b; } s = {1, 2}; s; }).b); SHOW(({ values; })[2]); SHOW(values[1] ?: 7); SHOW(i++ ?: 7); SHOW(i);
    for (i = 0; i < 3; i++) SHOW(({ if (i == 1) continue; i; }));
    SHOW(other_name(1) + local_name(2) + by_label(3) + by_pragma(4)); same_object++; SHOW(original); SHOW(nested(2));
    SHOW(guarded(0)); SHOW(guarded(1)); SHOW(interpret("\1\2\1\2\0")); SHOW(*(int *)(raw + 2 * sizeof(int)));
    SHOW(((union number)1.0f).whole); SHOW(first_int(values)); SHOW(__extension__ BUSY); TEXT(__FUNCTION__);
    switch (i) { case 3: i++; __attribute__((fallthrough)); case 4: SHOW(i); default: }
    __asm__ __volatile__("" ::: "memory"); asm inline("" : : "r"(i), [named] "m"(values)); asm goto("" :::: end);
    { typeof(int[2]) pair = {1, 2}; __extension__ const __signed__ char c = -1; SHOW(sizeof pair + c); }
    { int __attribute__((vector_size(8))) lanes = {1, 2}; lanes[0] += 5; SHOW(lanes[0] * lanes[1]); }
    { _Complex float z; __real__ z = 1; __imag__ z = 2; _Complex float copy = z; SHOW(__imag__ copy); }
end:
    int after_label = 1;
    SHOW(after_label);
}
