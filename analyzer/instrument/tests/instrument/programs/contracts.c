/* Each sort of clause, kept to the letter and broken. */
#include <stdlib.h>
#include <string.h>
#include "pick.h"

struct ring { int count; unsigned full : 1; char bytes[4]; };
static int total, other;

/*@ requires 0 < size <= 8 && \valid(bytes + (0 .. size - 1)); */
static void fill(char *bytes, int size) {
    (void)bytes, (void)size;
}

/*@ requires valid_read_string(text) && (strlen(text) > 2 ==> text[0] == '-');
    requires \separated(text + (0 .. strlen(text)), ring); */
static void show(const char *text, struct ring *ring) {
    (void)text, (void)ring;
}

/*@ requires ring != \null && ring->count < 4 && !ring->full;
    ensures ring->count == \old(ring->count) + step; // stops 6: contract
    ensures 0 <= \result < 4; // stops 7: contract
*/
static int push(struct ring *ring, int step) {
    ring->count += PICK(6, step, 2);
    step = 0;
    return PICK(7, 3, 4) + step;
}

static void set(int *cell) {
    *cell = 1; // stops 10: contract
}

/*@ assigns total, bytes[0 .. size - 1]; */
static void clear(char *bytes, int size) {
    int own, *block = malloc(sizeof *block);
    set(&own);
    set(&size);
    if (block)
        set(block);
    set(PICK(10, &total, &other));
    bytes[PICK(11, 3, 4)] = 0; // stops 11: contract
    memset(bytes, 0, PICK(12, 4, 5)); // stops 12: contract
}

int main(void) {
    char bytes[9] = "";
    struct ring ring = {0, 0, "a"}, full = {0, 1, ""};
    fill(bytes, PICK(1, 8, 9)); // stops 1: contract
    fill(bytes + PICK(2, 1, 2), 8); // stops 2: contract
    show(PICK(3, "-12", "123"), &ring); // stops 3: contract
    show(PICK(4, "12", ring.bytes), &ring); // stops 4: contract
    show(PICK(5, "", (char *)0), &ring); // stops 5: contract
    push(PICK(8, &ring, &full), 1); // stops 8: contract
    push(PICK(9, &ring, (struct ring *)0), 1); // stops 9: contract
    clear(bytes, 4);
    other = 2;
    return 0;
}
