/* Each way by which a pointer gets from its object to an access. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "pick.h"

struct span { char *bytes; int size; };
struct header { short kind, length; };
struct message { struct header header; char body[4]; struct link { struct link *next; } link; int sum; };
struct packet { int length; char data[]; };
struct flags { unsigned low : 3, high : 22; };

static char small[4], large[8];
static struct message message, messages[2];
static struct { const char *name; char *room; } table[] = {{"one", small}, {"two", message.body}};
static char *kept;

static void fill(char *bytes, int at) {
    bytes[at] = 1; // stops 1: bounds
}

static char *choose(int which) {
    return which ? large : small;
}

static struct span widen(struct span span) {
    span.bytes[PICK(5, 3, 4)] = 1; // stops 5: bounds
    span.bytes = large;
    return span;
}

static void each(int count, ...) {
    va_list list;
    va_start(list, count);
    while (count--)
        va_arg(list, char *)[3] = 0; // stops 9: bounds
    va_end(list);
}

static void travels(void) {
    void (*through)(char *, int) = fill;
    through(small, PICK(1, 3, 4));
    choose(1)[PICK(2, 7, 8)] = 1; // stops 2: bounds
    kept = large + 8;
    kept[PICK(3, -8, -9)] = 1; // stops 3: bounds
    table[1].room[PICK(4, 3, 4)] = 1; // stops 4: subobject
    struct span first = {small, 4}, second = widen(first), copies[2];
    second.bytes[PICK(6, 7, 8)] = 1; // stops 6: bounds
    memcpy(copies, &first, sizeof first);
    memmove(copies + 1, copies, sizeof first);
    copies[1].bytes[PICK(7, 3, 4)] = 1; // stops 7: bounds
    uintptr_t number = (uintptr_t)large + 4;
    ((char *)number)[PICK(8, 3, 4)] = 1; // stops 8: bounds
    each(2, large, small + PICK(9, 0, 1));
    kept[0 - 1] = table[0].name[PICK(10, 3, 4)]; // stops 10: bounds
}

static void members(void) {
    int grid[3][4], *row = grid[1];
    grid[1][PICK(11, 3, 4)] = 1; // stops 11: subobject
    grid[PICK(12, 2, 3)][0] = 1; // stops 12: bounds
    row[PICK(13, 0, -1)] = 1; // stops 13: subobject
    struct header *header = &messages[1].header;
    ((struct message *)header)->sum = 1;
    struct link *link = &messages[0].link;
    struct message *owner = (struct message *)((char *)link - offsetof(struct message, link));
    owner->body[PICK(14, 3, 4)] = 1; // stops 14: subobject
    struct header *overlay = (struct header *)(message.body + PICK(15, 0, 2));
    overlay->length = 1; // stops 15: subobject
    _Alignas(4) char storage[12];
    struct packet *packet = (struct packet *)storage;
    packet->data[PICK(16, 7, 8)] = 1; // stops 16: bounds
    struct flags *flags = (struct flags *)(storage + PICK(17, 8, 12));
    flags->high = 5; // stops 17: bounds
    *(int *)(storage + PICK(18, 4, 5)) = 1; // stops 18: alignment
    owner = PICK(19, owner, (struct message *)0);
    owner->sum = 1; // stops 19: null
    messages[0] = *(struct message *)((char *)messages + PICK(20, 0, 4)); // stops 20: overlap
}

static void extremes(void) {
    int words[4], *word = words;
    word[PICK(21, 0, 0x40000000)] = 1; // stops 21: bounds
    words[PICK(22, 0, 0x100000000ll)] = 1; // stops 22: bounds
    for (int length = 1; length < 40; length++) {
        char row[length];
        row[PICK(23, length - 1, length)] = 1; // stops 23: bounds
    }
    int length = PICK(24, 1, 0);
    char row[length]; // stops 24: bounds
    row[0] = small + 1 < PICK(25, small, large); // stops 25: pointer-relation
    void (*callback)(char *, int) = PICK(26, fill, 0);
    callback(row, 0); // stops 26: call
}

/* Outside code stores a pointer where one with narrower bounds was. */
static void replaced(void) {
    char *slot = message.body, **alias = &slot, *wide = large;
    for (size_t i = 0; i < sizeof slot; i++)
        ((volatile char *)alias)[i] = ((char *)&wide)[i];
    slot = *alias - 0 == large ? large : slot;
    slot[7] = 1;
}

int main(void) {
    travels();
    members();
    extremes();
    replaced();
    return 0;
}
